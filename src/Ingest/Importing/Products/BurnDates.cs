using System.Globalization;
using System.Text.RegularExpressions;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Rasters;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>The burn dates of MODIS MCD64A1, as a record for each subcell and month that burned.</summary>
/// <remarks>A pixel is the day of the year, or 0 for unburned, -1 for unmapped and -2 for water.</remarks>
internal sealed partial class BurnDates
{
    private const int LastDayInAByte = 253;

    private readonly Reading reading;
    private readonly GeoTiff raster;
    private readonly int year;

    /// <summary>The days that the file may hold: about its month, if it says which.</summary>
    private readonly (int First, int Last) days;
    private long unmapped;

    public BurnDates(Reading reading, GeoTiff raster)
    {
        (this.reading, this.raster) = (reading, raster);
        InputFile file = reading.File;
        reading.Recognise($"MODIS MCD64A1 burn dates, as {raster.Description}", "burned pixel", Takes.Year | Takes.Product | Takes.NoData,
            Topic.BurnedArea);
        if (raster.Bands.Count > 1 || OtherLayer().IsMatch($"{file.InnerName} {raster.Bands[0].Description}"))
        {
            throw file.Error("it holds other layers of MCD64A1 than Burn Date. Give that one alone.");
        }

        GroupCollection named = Start().Match(file.InnerName).Groups;
        int? statedYear = BandTimes.YearIn(named[1].Value) ?? BandTimes.YearIn(raster.Metadata("year") ?? "");
        int? given = reading.Options.Year is string option ? BandTimes.YearIn(option) : statedYear;
        if (given is null or 0 || given != (statedYear ?? given))
        {
            throw file.Error(
                statedYear is null ? "its name has no date like A2001213. Pass --year YEAR." : $"it is of {statedYear}. Leave out --year.");
        }

        year = given.Value;
        int lastOfYear = new DateOnly(year, 12, 31).DayOfYear;
        days = int.TryParse(named[2].Value, CultureInfo.InvariantCulture, out int first)
            ? (Math.Max(1, first - 31), Math.Min(lastOfYear, first + 61))
            : (1, lastOfYear);
        if (raster.HoldsBytes && (first == 0 || first + 30 > LastDayInAByte))
        {
            reading.Report.Warn(
                $"it is stored as bytes, which cannot hold a day after {LastDayInAByte}, so later fires are missing. Export it as Int16.");
        }
    }

    public static bool Is(InputFile file, GeoTiff raster) =>
        file.InnerName.Contains("MCD64", StringComparison.OrdinalIgnoreCase) || raster.Metadata("SHORTNAME") == "MCD64A1";

    public IEnumerable<Draft> Read()
    {
        var resampler = new Resampler(reading, raster.Placement, toSubcells: true);
        Grid subcells = reading.Region.Subcells;
        HashSet<Cell> onBorder = Border(resampler.Overlay);
        RowReader stored = raster.Band(0, reading.Options.Table.NoData);
        (PixelAxis x, PixelAxis y, _) = raster.Placement;
        string tile = string.Create(CultureInfo.InvariantCulture, $":{Math.Round(x.Origin / x.Step)},{Math.Round(y.Origin / y.Step)}");
        foreach ((Cell subcell, List<(double Value, double AreaHa)> areas) in resampler.Areas((row, firstX, values) =>
        {
            stored(row, firstX, values);
            KeepBurned(values);
        }))
        {
            foreach (var month in areas.GroupBy(day => DateOf(day.Value).Month))
            {
                // Neighbouring tiles each hold a part of the subcells on their border, and must not replace each other there.
                string part = onBorder.Contains(subcell) ? tile : "";
                string id = $"mcd64a1:{subcells.Rows}:{subcells.IdOf(subcell)}:{year}-{month.Key:00}{part}";
                var draft = Draft.OfSubcell(id, subcell, subcells, month.Sum(day => day.AreaHa));
                draft["date"] = Draft.Json(DateOf(month.First().Value));
                yield return draft;
            }
        }

        if (unmapped > 0)
        {
            reading.Report.Note($"any fire is missing in the pixels that were not mapped, which number {unmapped:N0}.");
        }
    }

    [GeneratedRegex(@"(?:\bA|_doy)([0-9]{4})([0-9]{3})(?![0-9])")]
    private static partial Regex Start();

    [GeneratedRegex(@"uncertainty|(?<![a-z])qa(?![a-z])|(first|last)[_ ]?day", RegexOptions.IgnoreCase)]
    private static partial Regex OtherLayer();

    private DateOnly DateOf(double day) => new DateOnly(year, 1, 1).AddDays((int)day - 1);

    private void KeepBurned(Span<double> values)
    {
        foreach (ref double value in values)
        {
            // In a byte, -1 and -2 have become 255 and 254.
            double day = raster.HoldsBytes && value > LastDayInAByte ? value - 256 : value;
            bool isBurned = day is not (0 or -1 or -2 or double.NaN);
            if (isBurned && !(double.IsInteger(day) && day >= days.First && day <= days.Last))
            {
                throw reading.File.Error($"a pixel is {Draft.Json(day)}, and its burn dates must be days from {days.First} to {days.Last} "
                    + $"of {year}. Was it resampled, or is it another layer?");
            }

            unmapped += day is -1 or double.NaN ? 1 : 0;
            reading.Report.Read += isBurned ? 1 : 0;
            value = isBurned ? day : double.NaN;
        }
    }

    /// <summary>The subcells that the raster's outermost pixels touch.</summary>
    private HashSet<Cell> Border(Overlay overlay)
    {
        HashSet<Cell> touched = [];
        CellWindow pixels = overlay.Pixels;
        (int lastX, int lastY) = (raster.Placement.X.Count - 1, raster.Placement.Y.Count - 1);
        double[] whole = new double[pixels.Columns];
        double[] ends = [.. Enumerable.Range(pixels.FirstColumn, pixels.Columns).Select(x => x == 0 || x == lastX ? 0 : double.NaN)];
        for (int y = pixels.FirstRow; y < pixels.EndRow; y++)
        {
            overlay.Share(y, y == 0 || y == lastY ? whole : ends, (subcell, _, _) => touched.Add(subcell));
        }

        return touched;
    }
}
