using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Features;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A table that is no known product: each row is a record.</summary>
internal static class TableImport
{
    public static IEnumerable<Draft> Read(BoundTable table, Reading reading, Boundaries? boundaries)
    {
        (Topic topic, FileReport report) = (reading.Options.Topic, reading.Report);
        table.Require(table.Gives("deleted") ? [] : Required(table, reading.Options));
        table.NoteGuesses();
        // Any column may be a share, so a misspelled one is not otherwise missed.
        if (topic == Topic.LandUse && table.Source.Columns.Except(table.Columns.Values).ToArray() is [_, ..] unused)
        {
            report.Warn($"these columns are not used: {Excerpt.List(unused)}.");
        }

        if (topic == Topic.Covariates)
        {
            report.Note($"the layers are {string.Join(", ", table.Layers)}.");
        }
        else if (table.Source.Columns.Contains(FeatureTable.FeatureId) && !table.Gives("id"))
        {
            report.Note("the features' numbers are not used as ids, since other files have the same. "
                + $"If they are lasting, pass --map id={FeatureTable.FeatureId}.");
        }

        IEnumerable<Draft> drafts = table.Source.Rows.Select(row =>
        {
            report.Read++;
            return table.DraftOf(row);
        });
        return topic == Topic.Covariates
            ? WarnOfStatic(drafts.Where(draft => report.Keeps(!IsBlank(draft), "every layer is blank")), report)
            : boundaries?.Join(drafts, table, report) ?? drafts;
    }

    /// <summary>A year that a spreadsheet shows once, in merged cells, is blank on the other rows.</summary>
    private static IEnumerable<Draft> WarnOfStatic(IEnumerable<Draft> cells, FileReport report)
    {
        (long annual, long timeless) = (0, 0);
        foreach (Draft cell in cells)
        {
            _ = (cell["year"] ?? cell["date"]) is null ? timeless++ : annual++;
            yield return cell;
        }

        if (annual > 0 && timeless > 0)
        {
            report.Warn($"{timeless:N0} of its {annual + timeless:N0} rows have no year, and are static.");
        }
    }

    private static bool IsBlank(Draft cell) => cell.Fault is null && cell["values"] is null && cell["deleted"] is null;

    private static string[] Required(BoundTable table, ImportOptions options)
    {
        bool hasSignal = SignalDecoder.FieldNames.Any(table.Gives) && !table.Gives("agb_mg_ha");
        string[] place = table.Source.HasGeometry || options.Geometry is not null ? [] : ["lat", "lon"];
        return options.Topic switch
        {
            Topic.Covariates => place,
            Topic.Inventory => place is [] ? ["year"] : ["year", "province"],
            Topic.LandUse when table.Layers.Any() => place,
            Topic.LandUse => [.. place, "year", "from", "to", table.Gives("carbon_mgc") ? "carbon_mgc" : "area_ha"],
            Topic.Plots or Topic.Footprints => [.. place, "year", hasSignal ? "allometry" : "agb_mg_ha"],
            _ => table.Source.HasGeometry ? ["year"] : [.. place, "year", "area_ha"],
        };
    }
}
