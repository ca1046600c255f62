using PureHDF.VOL.Native;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Rasters;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>The states and transitions of Land-Use Harmonization 2, gathered into the four covers.</summary>
internal sealed class Luh2(Reading reading, Hdf5File hdf)
{
    private const double KgPerMg = 1000;

    private static readonly Dictionary<string, string> CoverOfState = new (string Cover, string States)[]
    {
        ("primary", "primf primn"), ("secondary", "secdf secdn"), ("pasture", "pastr range"),
        ("crop", "c3ann c4ann c3per c4per c3nfx urban"),
    }.SelectMany(cover => cover.States.Split(' ').Select(state => (state, cover.Cover))).ToDictionary();

    private static readonly Dictionary<string, string> CoverOfHarvest = new()
    {
        ["primf"] = "primary",
        ["primn"] = "primary",
        ["secmf"] = "secondary",
        ["secyf"] = "secondary",
        ["secnf"] = "secondary",
    };

    private readonly Region region = reading.Settings.Bookkeeping.RegionOver(reading.Region);
    private readonly YearSettings years = reading.Settings.Bookkeeping.YearsOf(reading.Settings.Years);

    public IEnumerable<Draft> Read()
    {
        reading.Recognise("LUH2 land use", "year", Takes.None);
        NativeDataset[] gridded = reading.File.Guard(() => NetCdfVariable.Gridded(hdf));
        string[] names = Array.ConvertAll(gridded, data => data.Name);
        Variable[] variables =
        [
            .. from data in gridded
               let value = ValueOf(data.Name, names)
               where value is not null
               select new Variable(data.Name, value, reading.File.Guard(() => new NetCdfVariable(hdf, reading.File, data))),
        ];
        if (variables.Length == 0)
        {
            throw reading.File.Error($"it has none of LUH2's states, transitions or harvests. It has {Excerpt.List(names)}.");
        }

        Check(variables);
        ILookup<bool, Variable> byKind = variables.ToLookup(variable => CoverOfState.ContainsKey(variable.Name));
        return ReadYears(variables[0].Raster, states: [.. byKind[true]], transitions: [.. byKind[false]]);
    }

    /// <summary>The name in a record's values that a variable adds to. A change within one cover is no transition.</summary>
    private static string? ValueOf(string variable, string[] all) => variable.Split('_') switch
    {
        [string state] => CoverOfState.GetValueOrDefault(state),
        [string from, "to", string to] when CoverOfState.TryGetValue(from, out string? source)
            && CoverOfState.TryGetValue(to, out string? target) && source != target => $"{source}_to_{target}",
        [string land, "harv"] when CoverOfHarvest.TryGetValue(land, out string? cover) => $"{cover}_to_harvest",
        [string land, "bioh"] when CoverOfHarvest.TryGetValue(land, out string? cover) && !all.Contains($"{land}_harv") =>
            $"{cover}_to_harvest{LandUseNames.CarbonSuffix}",
        _ => null,
    };

    private void Check(Variable[] variables)
    {
        (NetCdfVariable first, Grid grid) = (variables[0].Raster, region.Grid);
        bool IsOnGrid(PixelAxis axis) => grid.HasResolution(Math.Abs(axis.Step))
            && Math.Abs(Math.IEEERemainder(axis.Origin + 90, grid.Resolution)) < grid.Resolution / 1000;
        if (!IsOnGrid(first.Placement.X) || !IsOnGrid(first.Placement.Y))
        {
            throw reading.File.Error(FormattableString.Invariant(
                $"its cells of {Math.Abs(first.Placement.X.Step)} degrees are not those of bookkeeping.resolution, {grid.Resolution}."));
        }

        int?[] YearsOf(Raster raster) => [.. raster.Bands.Select(band => band.Time?.Year)];
        if (YearsOf(first).Contains(null) || YearsOf(first).Distinct().Count() < first.Bands.Count)
        {
            throw reading.File.Error("it needs a time axis with one step a year, such as \"years since 850-01-01\".");
        }

        foreach (Variable other in
            variables.Where(other => other.Raster.Placement != first.Placement || !YearsOf(other.Raster).SequenceEqual(YearsOf(first))))
        {
            throw reading.File.Error($"{Excerpt.Quoted(other.Name)} has other cells or years than {Excerpt.Quoted(variables[0].Name)}.");
        }

        // What the states leave is taken for water, so a missing one would pass in silence.
        string[] missing = [.. CoverOfState.Keys.Except(variables.Select(variable => variable.Name))];
        if (missing.Length > 0 && missing.Length < CoverOfState.Count)
        {
            throw reading.File.Error($"it has some of LUH2's states, but not {Excerpt.List(missing)}.");
        }
    }

    private IEnumerable<Draft> ReadYears(Raster raster, Variable[] states, Variable[] transitions)
    {
        (int Band, int Year)[] bands = [.. raster.Bands.Select((band, index) => (index, band.Time!.Value.Year!.Value))];
        int? opening = bands.Where(band => years.Contains(band.Year)).Min(band => (int?)band.Year);
        bool hasCells = false;
        foreach ((int band, int year) in bands)
        {
            reading.Report.Read++;
            if (reading.Report.Keeps(years.Contains(year), "they lie outside the years", "Spin up earlier with bookkeeping.start_year.")
                && reading.Report.Keeps(year == opening || transitions.Length > 0, "only the first year's states are needed"))
            {
                IEnumerable<Draft> covers = year == opening ? Cells(states, band, year, isCover: true) : [];
                foreach (Draft draft in covers.Concat(Cells(transitions, band, year, isCover: false)))
                {
                    hasCells = true;
                    yield return draft;
                }
            }
        }

        if (opening is not null && !hasCells)
        {
            throw reading.File.Error("it has no land in the project's box.");
        }
    }

    private IEnumerable<Draft> Cells(Variable[] variables, int band, int year, bool isCover)
    {
        if (variables is not [{ Raster.Placement: (PixelAxis xs, PixelAxis ys, _) }, ..])
        {
            yield break;
        }

        Cell CellAt(int y, int x) => region.Grid.CellAt(ys.At(y + 0.5), Math.IEEERemainder(xs.At(x + 0.5), 360));
        int anyRow = region.Windows[0].FirstRow;
        int[] columns = [.. Enumerable.Range(0, xs.Count).Where(x => region.Contains(CellAt(0, x) with { Row = anyRow }))];
        int[] rows = [.. Enumerable.Range(0, ys.Count).Where(y => columns.Length > 0 && region.Contains(CellAt(y, columns[0])))];
        RowReader[] readers = Array.ConvertAll(variables, variable => variable.Raster.Band(band, []));
        foreach (int y in rows)
        {
            double[][] pixels = Array.ConvertAll(readers, _ => new double[columns[^1] - columns[0] + 1]);
            foreach ((RowReader read, double[] row) in readers.Zip(pixels))
            {
                read(y, columns[0], row);
            }

            foreach (int x in columns)
            {
                Dictionary<string, double> values = Sum(variables, variable => pixels[variable][x - columns[0]]);
                if (values.Count > 0)
                {
                    yield return DraftOf(CellAt(y, x), year, values, isCover);
                }
            }
        }
    }

    /// <returns>Nothing for the sea. Land always has a value, if only a zero, so that it replaces that of an earlier release.</returns>
    private static Dictionary<string, double> Sum(Variable[] variables, Func<int, double> pixelOf)
    {
        Dictionary<string, double> sums = [];
        for (int index = 0; index < variables.Length; index++)
        {
            (string name, double pixel) = (variables[index].Value, pixelOf(index));
            if (!double.IsNaN(pixel) && (pixel != 0 || sums.Count == 0))
            {
                bool isKg = name.EndsWith(LandUseNames.CarbonSuffix, StringComparison.Ordinal);
                sums[name] = sums.GetValueOrDefault(name) + (isKg ? pixel / KgPerMg : pixel);
            }
        }

        return sums;
    }

    private Draft DraftOf(Cell cell, int year, Dictionary<string, double> values, bool isCover)
    {
        if (isCover)
        {
            values[LandUseNames.OtherCover] = Math.Max(0, 1 - values.Values.Sum());
        }

        // In single precision, shares stray a little past both ends.
        static double Trimmed(double share) => share is > -1e-6 and < 1 + 1e-6 ? Math.Clamp(share, 0, 1) : share;
        var draft = Draft.OfCell(cell, year, region.Grid, values.Select(value => (value.Key, Trimmed(value.Value))));
        draft["id"] =
            Draft.Json(FormattableString.Invariant($"luh2:{(isCover ? "states" : "transitions")}:{year}:{region.Grid.IdOf(cell)}"));
        return draft;
    }

    /// <param name="Value">The name that it adds to in a record.</param>
    private sealed record Variable(string Name, string Value, NetCdfVariable Raster);
}
