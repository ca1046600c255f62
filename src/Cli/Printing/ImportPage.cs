using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Cli.Printing;

/// <summary>Says what a file was taken for, and what became of its rows.</summary>
internal sealed record ImportPage(Terminal Terminal, bool IsDryRun)
{
    /// <summary>What was assumed, what may be wrong, and the rows that were skipped.</summary>
    public static void LogRemarks(Terminal terminal, FileReport report)
    {
        report.Notes.ToList().ForEach(note => terminal.Log(Severity.Info, "note", note));
        report.Warnings.ToList().ForEach(warning => terminal.Log(Severity.Warning, "note", warning));
        report.Faults.ToList().ForEach(fault => terminal.Log(Severity.Warning, "skipped", fault));
    }

    public void Print(FileReport report)
    {
        RecordTally records = report.Records;
        Terminal.Print($"{report.Name} is {report.Product}.");
        if (report.Read > 0 || report.Topic is not null)
        {
            Terminal.Print($"  read {Wording.Quantity(report.Read, report.RowNoun)}");
        }

        foreach ((string reason, long count) in report.Filtered)
        {
            Terminal.Print($"  filtered {count:N0}, because {reason}");
        }

        if (report.BadRows > 0)
        {
            Terminal.Print($"  skipped {Wording.Quantity(report.BadRows, "bad row")}");
        }

        if (report.Topic is Topic topic)
        {
            string verb = IsDryRun ? "would send" : "sent";
            Terminal.Print($"  {verb} {Wording.Quantity(records.Count, "record")} to {topic.Name()}{Summary(records)}");
        }

        LogRemarks(Terminal, report);
        foreach ((long count, string bounds) in (IEnumerable<(long, string)>)[(records.OutsideBox, "box"), (records.OutsideYears, "years")])
        {
            if (count > 0)
            {
                bool isAll = count >= records.Count - records.Withdrawals;
                string hint = isAll && bounds == "box" ? " Are lat and lon swapped?" : "";
                Terminal.Log(
                    isAll ? Severity.Warning : Severity.Info,
                    "note",
                    $"{report.Name}: a run will filter {Wording.Quantity(count, "record")} outside the project's {bounds}.{hint}");
            }
        }
    }

    private static string Summary(RecordTally records)
    {
        string?[] parts =
        [
            records.MeanAgbMgHa is double mean ? $"mean {mean:N3} Mg/ha" : null,
            records.AreaHa is double areaHa ? $"{areaHa:N2} ha" : null,
            records.Years is (int first, int last) ? first == last ? $"in {first}" : $"from {first} to {last}" : null,
            records.Withdrawals > 0 ? $"with {Wording.Quantity(records.Withdrawals, "withdrawal")}" : null,
        ];
        return parts.Any(part => part is not null) ? $": {string.Join(", ", parts.OfType<string>())}" : "";
    }
}
