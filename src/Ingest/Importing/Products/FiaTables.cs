using System.Text.RegularExpressions;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>
/// The PLOT and TREE tables of the USDA's Forest Inventory and Analysis. A plot's biomass is the sum of DRYBIO_AG x TPA_UNADJ over
/// its live trees, so plots are made only once every table has been read.
/// </summary>
internal sealed partial class FiaTables
{
    /// <summary>Four subplots with a radius of 24 feet.</summary>
    private const double PlotAreaHa = 4 * Math.PI * (24 * 0.3048) * (24 * 0.3048) / 10_000;
    private const Takes Options = Takes.Spellings | Takes.NoData;

    private readonly List<(Reading Reading, List<Plot> Plots)> plotTables = [];
    private readonly List<(Reading Reading, Dictionary<string, Stand> Stands)> treeTables = [];

    /// <summary>A state's archive holds dozens of tables, and stands for the two that are needed. Any other file is itself.</summary>
    public static NamedPath[] InArchive(NamedPath file) =>
        Array.FindAll(Archives.MembersOf(file.Path), NeededTable().IsMatch) is [_, _, ..] tables
            ? Array.ConvertAll(tables, table => file with { Member = table })
            : [file];

    /// <returns>False if it is no table of the inventory.</returns>
    public bool TryAdd(Reading reading, SourceTable table)
    {
        if (table.HasAll("PLT_CN", "DRYBIO_AG", "TPA_UNADJ"))
        {
            AddTrees(reading, table);
        }
        else if (table.HasAll("CN", "PLOT_STATUS_CD"))
        {
            AddPlots(reading, table);
        }
        else if (table.HasAll("PLT_CN", "COND_STATUS_CD"))
        {
            reading.Recognise("an FIA COND table, which is not needed", "row", Options);
            reading.Report.Topic = null;
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>The records of each PLOT table.</summary>
    public IEnumerable<(Reading Reading, IEnumerable<Draft> Drafts)> Finish()
    {
        HashSet<string> plots = [.. plotTables.SelectMany(table => table.Plots).Select(plot => plot.Key)];
        Dictionary<string, Stand> stands = [];
        foreach ((Reading reading, Dictionary<string, Stand> own) in treeTables)
        {
            if (own.Count > 0 && !own.Keys.Any(plots.Contains))
            {
                throw reading.File.Error("it is an FIA TREE table, which needs the PLOT table of its state in the same command.");
            }

            if (own.Keys.FirstOrDefault(key => !stands.TryAdd(key, own[key])) is string twice)
            {
                throw reading.File.Error($"the trees of plot {Excerpt.Of(twice)} are also in an earlier file. Give each TREE table once.");
            }

            long orphans = own.Where(stand => !plots.Contains(stand.Key)).Sum(stand => stand.Value.Trees);
            reading.Report.Filter(orphans, "their plot is in no PLOT table");
        }

        return plotTables.Select(table => (table.Reading, Drafts(table.Reading, table.Plots, stands)));
    }

    private static IEnumerable<Draft> Drafts(Reading reading, List<Plot> plots, Dictionary<string, Stand> stands)
    {
        // With no trees at all, every plot would pass for a true zero.
        int treeless = plots.Count(plot => plot.IsForest && !stands.ContainsKey(plot.Key));
        if (stands.Count == 0 || (treeless > 0 && !plots.Any(plot => stands.ContainsKey(plot.Key))))
        {
            throw reading.File.Error("it is an FIA PLOT table, which needs the TREE table of its state in the same command.");
        }

        int forested = plots.Count(plot => plot.IsForest);
        Action<string> say = treeless > forested / 5 ? reading.Report.Warn : reading.Report.Note;
        say($"{treeless:N0} of {forested:N0} forested plots have no tree in the TREE table, and count as zero.");
        foreach (Plot plot in plots)
        {
            Stand stand = stands.GetValueOrDefault(plot.Key);
            if (reading.Report.Keeps(!stand.HasBadTree, "one of their trees is on a bad row"))
            {
                plot.Draft["agb_mg_ha"] = Draft.Json((double)stand.PoundsPerAcre * Quantity.PoundsPerAcre.Scale);
                yield return plot.Draft;
            }
        }
    }

    /// <summary>A control number is its digits, however a spreadsheet has dressed them.</summary>
    private static string KeyOf(SourceTable table, SourceRow row, int column) => FieldValues.IsRounded(row.Values[column])
        ? throw table.Wrong(row, column, "has been rounded, so trees cannot be matched to plots. Use the table as it was downloaded.")
        : Dressing().Replace(row.Values[column], "");

    [GeneratedRegex(@"[.,]0$|[.,\s]")]
    private static partial Regex Dressing();

    [GeneratedRegex(@"(^|/)([A-Z]{2}_|ENTIRE_)?(PLOT|TREE)\.(csv|CSV)$")]
    private static partial Regex NeededTable();

    private void AddTrees(Reading reading, SourceTable table)
    {
        reading.Recognise($"an FIA TREE table, as {table.Description}", "tree", Options);
        FileReport report = reading.Report;
        report.Topic = null;
        int[] columns = Array.ConvertAll(["STATUSCD", "DRYBIO_AG", "TPA_UNADJ"], name => table.Require(name, "FIA TREE"));
        int key = table.Require("PLT_CN", "FIA TREE");
        var numbers = new Numbers(table);
        Dictionary<string, Stand> stands = [];
        foreach (SourceRow row in table.Rows)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            report.Read++;
            string plot = key < row.Values.Length ? KeyOf(table, row, key) : "";
            double?[] values = row.Fault is null ? Array.ConvertAll(columns, column => numbers.Read(row, column)) : [];
            int wrong = Array.FindIndex(values, value => value is not (null or (>= 0 and < 1e9)));
            Stand stand = stands.GetValueOrDefault(plot);
            if (row.Fault is not null || wrong >= 0)
            {
                Rejection fault = row.Fault is string misfit
                    ? new(null, misfit)
                    : new(table.Columns[columns[wrong]], $"{Excerpt.Quoted(row.Values[columns[wrong]])} is not a number from 0 up.");
                report.AddFault(new Draft(row.Place), fault);
                stand.HasBadTree = true;
            }
            else if (report.Keeps(values[0] == 1, "they are not alive") && report.Keeps(
                values[1] * values[2] is not null, "they have no DRYBIO_AG or TPA_UNADJ"))
            {
                // A decimal sum is the same in any order of the rows.
                stand.PoundsPerAcre += Math.Round((decimal)(values[1] * values[2])!, 9);
                stand.Trees++;
            }

            stands[plot] = stand;
        }

        treeTables.Add((reading, stands));
    }

    private void AddPlots(Reading reading, SourceTable table)
    {
        reading.Recognise($"an FIA PLOT table, as {table.Description}", "plot", Options);
        var bound = new BoundTable(table, reading, [
            RecordFields.Lat with { Aliases = ["LAT_PUBLIC"] },
            RecordFields.Lon with { Aliases = ["LON_PUBLIC"] },
            RecordFields.Year with { Aliases = ["MEASYEAR", "INVYR"] },
            new("PLOT_STATUS_CD", FieldType.Number),
            new("source", FieldType.Text),
            new("revision", FieldType.Integer),
        ]);
        if (Array.Find(["lat", "lon", "year"], field => !bound.Gives(field)) is not null)
        {
            throw table.Lacks("an FIA PLOT table needs LAT, LON and MEASYEAR.");
        }

        int key = table.Require("CN", "FIA PLOT");
        int?[] siteColumns = Array.ConvertAll(["STATECD", "UNITCD", "COUNTYCD", "PLOT"], table.Find);
        List<Plot> plots = [];
        foreach (SourceRow row in table.Rows)
        {
            reading.Report.Read++;
            Draft draft = bound.DraftOf(row);
            double? status = draft.Number("PLOT_STATUS_CD");
            if (draft.Fault is not null || draft.Text("PLOT_STATUS_CD") is not null)
            {
                reading.Report.AddFault(draft, draft.Fault ?? new Rejection("PLOT_STATUS_CD", "it is not a number."));
                continue;
            }

            string number = KeyOf(table, row, key);
            string site = string.Join('-', siteColumns.Select(column => column is int index ? row.Values[index] : ""));
            draft["id"] = Draft.Json($"fia:{number}");
            draft["area_ha"] = Draft.Json(Math.Round(PlotAreaHa, 4));
            draft["PLOT_STATUS_CD"] = null;
            draft["site"] = siteColumns.Contains(null) ? null : Draft.Json($"fia:{site}");
            if (reading.Report.Keeps(status is 1 or 2, "they were not sampled"))
            {
                plots.Add(new Plot(number, IsForest: status == 1, draft));
            }
        }

        plotTables.Add((reading, plots));
    }

    private sealed record Plot(string Key, bool IsForest, Draft Draft);

    private record struct Stand(decimal PoundsPerAcre, long Trees, bool HasBadTree);
}
