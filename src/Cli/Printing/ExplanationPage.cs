using StreamCarbon.Cli.Commands;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.Auditing;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Printing;

/// <summary>A cell's explanation, for people.</summary>
internal sealed class ExplanationPage(Terminal terminal)
{
    private const int RecordsOfATopic = 10;

    public void Print(Explanation cell, string model)
    {
        terminal.Print($"Cell {cell.CellId}, at lat {cell.Lat}, lon {cell.Lon}, in {cell.Year}, as of commit {cell.Commit}. "
            + "Toward the atmosphere is positive.");
        Array.ForEach(cell.Remarks, terminal.Print);
        foreach (Working step in cell.Steps)
        {
            terminal.Print();
            terminal.Print($"{step.Column}: {step.Words}");
            if (step.Value is double value)
            {
                terminal.Print(
                    $"  {(step.Sum is "" ? "" : $"{step.Sum} = ")}{Show(value)}{(step.Sd is > 0 and double sd ? $" +- {Show(sd)}" : "")}");
            }
        }

        terminal.Print();
        terminal.Print(model);
        if (cell.Sample is QueryRow sample)
        {
            terminal.Print($"The cell's own {sample["n_plots"]} plots and {sample["n_footprints"]} footprints give "
                + $"{Show(sample.Number("agb_mg_ha"))} Mg/ha, and are {(sample["trains_model"] is true ? "enough" : "too few")} "
                + "to train a model.");
        }

        if (cell is { Records: CellRecord[] records, Covariates: CellCovariate[] covariates })
        {
            PrintRecords(records);
            Table(
                "Covariates",
                ["layer", "year", "at", "ingested from", "value"],
                [
                    .. from each in covariates
                       let at = $"{each.Partition}:{each.Offset}"
                       select new[] { each.Layer, $"{(object?)each.Year ?? "static"}", at, each.IngestedFrom ?? "", Show(each.Value) },
                ],
                textColumns: 4);
        }

        Table(
            "Revisions",
            ["commit", "time, UTC", "which brought", "carbon_mgc", "emission_mgc", "net_mgc"],
            [
                .. cell.Revisions.Select(each => (string[])
                [
                    $"{each.Commit}", $"{each.Time.UtcDateTime:yyyy-MM-dd HH:mm:ss}", string.Join(", ", each.Causes),
                    Show(each.CarbonMgc), Show(each.EmissionMgc), Show(each.NetMgc),
                ]),
            ],
            textColumns: 3);
    }

    private static string Show(double? value) => value is double known ? CellArithmetic.Show(known) : "";

    private void PrintRecords(CellRecord[] records)
    {
        CellRecord[] shown = [.. records.GroupBy(record => record.Topic).SelectMany(topic => topic.Take(RecordsOfATopic))];
        Table(
            "Records, each at its partition:offset",
            ["topic", "id", "year", "kind", "at", "ingested from", "ha in the cell", "Mg/ha"],
            [
                .. shown.Select(each => (string[])
                [
                    each.Topic.Name(), each.Id, $"{each.Year}", each.Kind, $"{each.Partition}:{each.Offset}", each.IngestedFrom ?? "",
                    Show(each.AreaHa), Show(each.AgbMgHa),
                ]),
            ],
            textColumns: 6);
        if (shown.Length < records.Length)
        {
            terminal.Print($"And {records.Length - shown.Length:N0} more, which --json lists.");
        }
    }

    private void Table(string title, string[] header, string[][] rows, int textColumns)
    {
        terminal.Print();
        terminal.Print(rows.Length > 0 ? title : $"{title.Split(',')[0]}: none.");
        if (rows.Length > 0)
        {
            TextTable.Print(terminal, header, rows, column => column < textColumns);
        }
    }
}
