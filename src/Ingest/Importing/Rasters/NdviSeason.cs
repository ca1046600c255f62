using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>
/// A year's growing-season total of NDVI, pixel by pixel (Dong et al. 2003, sections 2.1 and 4.1): the highest value of each half
/// month, times its days, wherever that is above 0.1. Only a strip of rows is in memory.
/// </summary>
internal sealed class NdviSeason
{
    private const double LeastGreen = 0.1;

    /// <summary>Lets 0.1 be 0.1, and 1 be 1, after scaling or in single precision.</summary>
    private const double Rounding = 1e-7;

    private const int HalfMonths = 24;
    private const int StripValues = 4 << 20;
    private const int MaxStripRows = 256;

    /// <summary>No leap year, whose extra day would pass for growth.</summary>
    private const int PlainYear = 2001;

    private readonly Reading reading;
    private readonly int height;
    private readonly (double Days, RowReader[] Steps)[] composites;
    private (int FirstY, int FirstX, int Columns, double[] Totals) strip = (0, 0, 0, []);
    private bool hasWarned;

    /// <param name="months">The bands of each, in order.</param>
    public NdviSeason(Reading reading, Placement placement, IEnumerable<IGrouping<int, int>> months, Func<int, RowReader> pixelsOf)
    {
        (this.reading, height) = (reading, placement.Y.Count);
        if (reading.Options.GrowingSeason is not null)
        {
            throw reading.File.Error($"--growing-season is not for {KnownLayers.NdviTotal}, whose season is wherever NDVI is above 0.1.");
        }

        // Other steps, such as MODIS's 16 days, fall in other months in a leap year. So they are taken as even parts of the year.
        IGrouping<int, int>[] year = [.. months];
        int[] bands = [.. year.SelectMany(month => month)];
        int parts = Math.Min(bands.Length, HalfMonths);
        composites = bands.Length <= HalfMonths && year.All(month => month.Count() == year[0].Count())
            ? [.. year.SelectMany(month => month, (month, band) => (Days(month.Key) / month.Count(), new[] { pixelsOf(band) }))]
            : [.. bands.Index().GroupBy(
                step => parts * step.Index / bands.Length, step => pixelsOf(step.Item), (_, steps) => (365.0 / parts, steps.ToArray()))];

        static double Days(int month) => DateTime.DaysInMonth(PlainYear, month);
    }

    /// <summary>Warns of totals that were scaled twice, or that are means.</summary>
    public static IEnumerable<(Cell Cell, double Value)> Checked(
        IEnumerable<(Cell Cell, double Value)> totals, int? year, FileReport report)
    {
        double highest = 0;
        foreach ((Cell Cell, double Value) total in totals)
        {
            highest = Math.Max(highest, total.Value);
            yield return total;
        }

        if (highest <= 1)
        {
            report.Warn(
                $"no total{(year is null ? "" : $" of {year}")} is above 1, and a forest's is near 100. Is it a mean, or scaled twice?");
        }
    }

    public void Read(int y, int firstX, Span<double> values)
    {
        int start = (y - strip.FirstY) * values.Length;
        if ((firstX, values.Length) != (strip.FirstX, strip.Columns) || start < 0 || start >= strip.Totals.Length)
        {
            int rows = Math.Clamp(StripValues / values.Length, 1, Math.Min(MaxStripRows, height - y));
            (strip, start) = ((y, firstX, values.Length, Totals(y, rows, firstX, values.Length)), 0);
        }

        strip.Totals.AsSpan(start, values.Length).CopyTo(values);
    }

    private double[] Totals(int firstY, int rows, int firstX, int columns)
    {
        (double[] highest, double[] row, var seasons) = (new double[rows * columns], new double[columns], new Season[rows * columns]);
        (long impossible, long green) = (0, 0);
        foreach ((double days, RowReader[] steps) in composites)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Array.Fill(highest, double.NaN);
            foreach ((RowReader read, int y) in steps.SelectMany(read => Enumerable.Range(0, rows).Select(y => (read, y))))
            {
                read(firstY + y, firstX, row);
                for (int x = 0; x < columns; x++)
                {
                    bool isImpossible = row[x] > 1 + Rounding;
                    impossible += isImpossible ? 1 : 0;
                    green += !isImpossible && Green(row[x]) > 0 ? 1 : 0;
                    highest[(y * columns) + x] = double.MaxNumber(highest[(y * columns) + x], isImpossible ? double.NaN : row[x]);
                }
            }

            for (int pixel = 0; pixel < seasons.Length; pixel++)
            {
                seasons[pixel].Add(highest[pixel], days);
            }
        }

        Judge(impossible, green);
        return Array.ConvertAll(seasons, season => season.Total);
    }

    private static double Green(double ndvi) => ndvi > LeastGreen + Rounding ? ndvi : 0;

    /// <summary>Real products have a few values that no NDVI can be. If most green ones are such, the scale is wrong.</summary>
    private void Judge(long impossible, long green)
    {
        if (impossible > green)
        {
            throw reading.File.Error("most of its NDVI is above 1. Pass its scale, as in --scale 0.0001, or its fill value as --nodata.");
        }

        if (impossible > 0 && !hasWarned)
        {
            reading.Report.Warn($"some values are above 1, which no NDVI is, and count as missing: {impossible:N0} in one strip of rows.");
            hasWarned = true;
        }
    }

    /// <summary>
    /// One pixel's year. A composite with no value adds nothing before the season or after it, as under snow. Between two green ones, or
    /// for most of the year, it leaves the total unknown.
    /// </summary>
    private struct Season
    {
        private const double LeastSeenDays = 90;

        private double total;
        private double seenDays;
        private bool hasPaused;
        private bool hasGap;

        public readonly double Total => hasGap || seenDays < LeastSeenDays ? double.NaN : total;

        public void Add(double ndvi, double days)
        {
            hasPaused |= double.IsNaN(ndvi) && total > 0;
            hasGap |= hasPaused && Green(ndvi) > 0;
            seenDays += double.IsNaN(ndvi) ? 0 : days;
            total += days * Green(ndvi);
        }
    }
}
