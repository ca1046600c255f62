using StreamCarbon.Contracts;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References.Regions;

/// <summary>The files of <c>bookkeep</c>.</summary>
/// <param name="Units">Of <c>area</c> and <c>carbon</c>, where a column's name does not give them.</param>
public sealed record RegionalFiles(
    string Transitions, string Areas, string? Pfts, IReadOnlyDictionary<string, string> Units, TableOptions Options);

/// <summary>A table of transitions by region and year.</summary>
public sealed class TransitionsFile
{
    private static readonly Dictionary<string, Dictionary<string, double>> Scales = new()
    {
        ["area"] = new() { ["ha"] = 1, ["km2"] = 100, ["kha"] = 1e3, ["Mha"] = 1e6 },
        ["carbon"] = new() { ["MgC"] = 1, ["GgC"] = 1e3, ["TgC"] = 1e6, ["PgC"] = 1e9 },
    };

    private readonly RegionalFiles files;
    private readonly NumberTable table;
    private readonly LandTypes types;
    private readonly (int Year, int Region, int From, int To, int? Kind, int? Pft, int? Value, int? Area, int? Carbon) columns;

    private TransitionsFile(RegionalFiles files, NumberTable table, LandTypes types)
    {
        (this.files, this.table, this.types) = (files, table, types);
        SourceTable source = table.Source;
        columns = (table.Require("year"), table.Require("region"), table.Require("from"), table.Require("to"),
            source.Find("kind"), source.Find("pft"), source.Find("value"), source.Find("area_ha"), source.Find("carbon_mgc"));
        if ((columns.Value is null) == ((columns.Area ?? columns.Carbon) is null))
        {
            throw source.Lacks("it needs either area_ha and carbon_mgc, or one of them, or else value.");
        }
    }

    private enum Kind
    {
        Transition,
        Harvest,
        Shifting,
    }

    public static RegionalLand[] Read(RegionalFiles files, BookkeepingParameters parameters)
    {
        foreach ((string quantity, string unit) in
            files.Units.Where(given => Scales.GetValueOrDefault(given.Key)?.ContainsKey(given.Value) != true))
        {
            IEnumerable<string> choices = Scales.Select(known => $"{known.Key}={string.Join('|', known.Value.Keys)}");
            throw new InputException($"--unit {quantity}={unit}: use {string.Join(" or ", choices)}.");
        }

        TableOptions others = files.Options with { Table = null };
        var types = new LandTypes(files.Pfts, others, parameters);
        var regions = OpeningAreas.Read(files.Areas, others, types, Scales["area"][files.Units.GetValueOrDefault("area", "ha")]);
        if (types.Regions.Except(regions.Keys).FirstOrDefault() is string stray)
        {
            throw new InputException($"{files.Pfts} names the region {Excerpt.Quoted(stray)}, which has no row in {files.Areas}.");
        }

        using var file = InputFile.Open(new NamedPath(files.Transitions), files.Options.Table);
        var reader = new TransitionsFile(files, NumberTable.Open(file, files.Options, "region"), types);
        ILookup<string, (int Year, Transition Transition)> rows =
            reader.ReadRows([.. regions.Keys]).ToLookup(row => row.Region, row => (row.Year, row.Transition));
        ILookup<int, Transition> ByYear(string region) => rows[region].ToLookup(row => row.Year, row => row.Transition);
        return rows.Count > 0
            ? [.. regions.Select(region => new RegionalLand(region.Key, region.Value, ByYear(region.Key)))]
            : throw file.Error("it has no transitions.");
    }

    private IEnumerable<(string Region, int Year, Transition Transition)> ReadRows(HashSet<string> regions) =>
        from row in table.Rows
        let region = regions.TryGetValue(row.Values[columns.Region].Normalize(), out string? known)
            ? known
            : throw table.Wrong(row, columns.Region, $"has no row in {files.Areas}")
        let year = table.Year(row, columns.Year)
        from transition in TransitionsOf(row, region)
        select (region, year, transition);

    private Kind KindOf(SourceRow row) => (columns.Kind is int column ? row.Values[column].ToLowerInvariant() : "") switch
    {
        "" or "transition" or "luc" => row.Values[columns.To].Equals("harvest", StringComparison.OrdinalIgnoreCase)
            ? Kind.Harvest
            : Kind.Transition,
        "harvest" or "harv" =>
            row.Values[columns.To].ToLowerInvariant() is "harvest" or "secondary" || Numbers.IsBlank(row.Values[columns.To])
            ? Kind.Harvest
            : throw table.Wrong(row, columns.To, "cannot follow a harvest, which leaves secondary land. Leave it blank"),
        "shifting" or "shift" => Kind.Shifting,
        _ => throw table.Wrong(row, columns.Kind!.Value, "is not transition, harvest or shifting"),
    };

    private IEnumerable<Transition> TransitionsOf(SourceRow row, string region)
    {
        LandType Land(int column) => types.Find(region, row.Values[column]) ?? throw table.Wrong(row, column, types.Unknown);
        (Kind kind, LandType from) = (KindOf(row), Land(columns.From));
        LandType? to = kind == Kind.Harvest ? null : Land(columns.To);
        LandTarget target = to?.Source switch
        {
            null => LandTarget.Harvest,
            LandSource.Primary => throw table.Wrong(row, columns.To, "cannot be gained. Land that grows back is secondary"),
            LandSource.Natural when from.IsNatural =>
                throw table.Wrong(row, columns.To, "is natural like its source, and land keeps its PFT"),
            LandSource.Natural => LandTarget.Secondary,
            LandSource cover => (LandTarget)cover,
        };
        (double hectares, double felledMgc) = AmountOf(row, kind);
        var whole = new Transition(
            kind == Kind.Shifting && from.Source == LandSource.Natural ? LandSource.Fallow : from.Source, target, hectares, felledMgc);
        bool isWrongShift = kind == Kind.Shifting && whole.History != LandHistory.Clearing;
        if ((isWrongShift ? "shifting cultivation clears natural land." : whole.Problem) is string problem)
        {
            throw table.Source.File.Error($"{row.Place}: {problem}");
        }

        PftShare[] pfts = (from.Source == LandSource.Natural ? from : to?.Source == LandSource.Natural ? to : null)?.Pfts ?? [];
        if (columns.Pft is int column && row.Values[column].Length > 0)
        {
            int named = types.PftIn(table, row, column);
            pfts = pfts is [] || pfts.Any(part => part.Pft == named)
                ? [new(named, 1)]
                : throw table.Wrong(row, column, "is not of that land");
        }

        foreach ((int pft, double share) in pfts.DefaultIfEmpty(new PftShare(Transition.AnyPft, 1)))
        {
            yield return whole with { AreaHa = hectares * share, FelledMgc = felledMgc * share, Pft = pft };
            if (kind == Kind.Shifting)
            {
                // As much is left fallow as is cleared.
                yield return new Transition((LandSource)target, LandTarget.Secondary, hectares * share, Pft: pft);
            }
        }
    }

    private (double Hectares, double FelledMgc) AmountOf(SourceRow row, Kind kind)
    {
        double Amount(int column, double scale) =>
            scale * table.Required(row, column, 0, 1e12 / scale, "an amount, from 0 to what the Earth has");
        if (columns.Value is not int value)
        {
            bool hasArea = columns.Area is int area && (kind != Kind.Harvest || table.Number(row, area) is not (null or 0));
            return hasArea || columns.Carbon is null ? (Amount(columns.Area!.Value, 1), 0) : (0, Amount(columns.Carbon.Value, 1));
        }

        string quantity = kind == Kind.Harvest ? "carbon" : "area";
        double amount = files.Units.TryGetValue(quantity, out string? unit)
            ? Amount(value, Scales[quantity][unit])
            : throw table.Wrong(row, value, $"has no unit. Give it with --unit {quantity}={string.Join('|', Scales[quantity].Keys)}");
        return kind == Kind.Harvest ? (0, amount) : (amount, 0);
    }
}
