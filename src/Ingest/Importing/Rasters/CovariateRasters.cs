using System.Globalization;
using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Turns the rasters of one command into a covariate record for each year and each cell that they cover.</summary>
/// <param name="near">The only tiles that are to get any, or null for all.</param>
internal sealed class CovariateRasters(IReadOnlyList<Tile>? near)
{
    private static readonly (int First, int Last) UsualGrowingSeason = (4, 10);

    private readonly List<Claim> claims = [];

    public IEnumerable<Draft> Read(Reading reading, Raster raster, string layer)
    {
        IEnumerable<Resampler> resamplers = near is null
            ? [new Resampler(reading, raster.Placement)]
            : near.Select(
                tile => new Resampler(reading, raster.Placement, reading.Region.Clip(reading.Region.WindowOf(tile)), toSubcells: false));
        BandTime[] times = BandTimes.Of(reading.File, raster.Bands, reading.Options.Year);
        if (raster.Bands is [{ Time: { Month: int month, Year: int stamped } }] && reading.Options.Year is null)
        {
            throw reading.File.Error($"its one band is stamped {MonthName(month)} {stamped}. If it stands for the whole year, pass "
                + $"--year {stamped}. If it is a month, join the year's files (cdo mergetime).");
        }

        bool isMonthly = times[0].Month is not null;
        IGrouping<int?, int>[] years = [.. Enumerable.Range(0, times.Length).GroupBy(band => times[band].Year)];
        years = isMonthly ? WholeYears(years, times, reading) : years;
        Stake(reading, new Claim(reading.File.Name, layer, [.. years.Select(year => year.Key)], raster.Placement.Extent));

        bool byMajority = IsByMajority(reading, layer, isMonthly);
        RowReader Pixels(int band) => raster.Band(band, reading.Options.Table.NoData, reading.Options.Scale ?? 1);
        IEnumerable<(Cell Cell, double Value)> Resample(RowReader pixels) =>
            resamplers.SelectMany(resampler => byMajority ? resampler.Majorities(pixels) : resampler.Means(pixels));
        IEnumerable<(Cell Cell, double Value)> Cells(int band) => Resample(Pixels(band));

        (int First, int Last) season = reading.Options.GrowingSeason ?? UsualGrowingSeason;
        string span = years is [var only] ? only.Key is null ? "static" : $"year {only.Key}" : $"years {years[0].Key} to {years[^1].Key}";
        reading.Report.Read += times.Length;
        Grid grid = reading.Region.Grid;
        IEnumerable<IGrouping<int, int>> Months(IEnumerable<int> bands) => bands.GroupBy(band => times[band].Month!.Value);
        if (isMonthly && layer != KnownLayers.NdviTotal)
        {
            reading.Report.Note($"its months become the layers {layer} (their mean), {layer}_growing ({MonthName(season.First)} to "
                + $"{MonthName(season.Last)}) and {layer}_sd, {span}.");
            return years.SelectMany(year =>
                Summarise(Months(year), Cells, season).Select(cell => Draft.OfCell(cell.Key, year.Key, grid, cell.Value.Layers(layer))));
        }

        string how = isMonthly ? "summing NDVI times days over its growing season" : byMajority ? "majority" : "area-weighted mean";
        reading.Report.Note($"layer {layer}, {span}, by {how}.");
        return years.SelectMany(year =>
        {
            var cells = isMonthly ? Resample(new NdviSeason(reading, raster.Placement, Months(year), Pixels).Read) : Cells(year.Single());
            return (layer == KnownLayers.NdviTotal ? NdviSeason.Checked(cells, year.Key, reading.Report) : cells)
                .Select(cell => Draft.OfCell(cell.Cell, year.Key, grid, (layer, cell.Value)));
        });
    }

    private static string MonthName(int month) => CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(month);

    private static bool IsByMajority(Reading reading, string layer, bool isMonthly)
    {
        bool modelTakesClasses = reading.Settings.Model.CategoricalLayers.Contains(layer);
        if (isMonthly ? reading.Options.Categorical || modelTakesClasses : reading.Options.GrowingSeason is not null)
        {
            throw reading.File.Error(
                isMonthly ? "it is monthly, and classes have no annual mean." : "--growing-season is for monthly bands.");
        }

        if (reading.Options.Categorical && !modelTakesClasses)
        {
            reading.Report.Note(
                $"add \"{layer}\" to the setting model.categorical_layers, or the model will take its classes for quantities.");
        }

        return reading.Options.Categorical || modelTakesClasses;
    }

    /// <summary>The mean of part of a year would pass for a change.</summary>
    private static IGrouping<int?, int>[] WholeYears(IGrouping<int?, int>[] years, BandTime[] times, Reading reading)
    {
        ILookup<bool, IGrouping<int?, int>> byWhole = years.ToLookup(year => year.DistinctBy(band => times[band].Month).Count() == 12);
        foreach (IGrouping<int?, int> year in byWhole[false])
        {
            reading.Report.Filter(year.Count(), $"{year.Key} does not have all twelve months");
        }

        return byWhole.Contains(true)
            ? [.. byWhole[true]]
            : throw reading.File.Error(
                "no year has all twelve months. Join the year's files (cdo mergetime), or average it (cdo yearmean)."
                + (times.Length == 12 ? " If it is a climatology, pass --year static." : ""));
    }

    /// <summary>Steps shorter than a month are averaged by month first.</summary>
    private static Dictionary<Cell, MonthlyStatistics> Summarise(
        IEnumerable<IGrouping<int, int>> months, Func<int, IEnumerable<(Cell Cell, double Value)>> cellsOf, (int First, int Last) season)
    {
        Dictionary<Cell, MonthlyStatistics> year = [];
        Dictionary<Cell, (double Sum, int Steps)> sums = [];
        foreach (IGrouping<int, int> month in months)
        {
            sums.Clear();
            foreach ((Cell cell, double value) in month.SelectMany(cellsOf))
            {
                ref (double Sum, int Steps) sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, cell, out _);
                sum = (sum.Sum + value, sum.Steps + 1);
            }

            bool isGrowing = (month.Key - season.First + 12) % 12 <= (season.Last - season.First + 12) % 12;
            foreach ((Cell cell, (double sum, int steps)) in sums)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(year, cell, out _).Add(sum / steps, isGrowing);
            }
        }

        return year;
    }

    /// <summary>The tiles of a mosaic may overlap a little. Files that mostly overlap are times or layers under one name.</summary>
    private void Stake(Reading reading, Claim claim)
    {
        static double Shared(Box one, Box other) =>
            Math.Max(0, Math.Min(one.East, other.East) - Math.Max(one.West, other.West))
            * Math.Max(0, Math.Min(one.North, other.North) - Math.Max(one.South, other.South));
        Claim? rival = claims.Find(other => other.File != claim.File && other.Layer == claim.Layer
            && other.Years.Intersect(claim.Years).Any() && Shared(other.Extent, claim.Extent) > Shared(claim.Extent, claim.Extent) / 2);
        claims.Add(rival is null
            ? claim
            : throw reading.File.Error($"it would replace the layer {Excerpt.Of(claim.Layer)} of {rival.File}. Ingest each file with its "
                + "own --year or --layer. If they are a year's months, stack them and give that its --year: "
                + "gdalbuildvrt -separate stack.vrt FILE... && gdal_translate stack.vrt stack.tif"));
    }

    private sealed record Claim(string File, string Layer, int?[] Years, Box Extent);
}
