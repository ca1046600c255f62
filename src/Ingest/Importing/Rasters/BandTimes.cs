using System.Globalization;
using System.Text.RegularExpressions;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Works out the year, or the month, of each band: from <c>--year</c>, or else from what the file says.</summary>
internal static partial class BandTimes
{
    /// <summary>A description that is a year, or that ends in a month or a day, such as <c>ndvi_2001_03</c>.</summary>
    public static BandTime? InDescription(string text) =>
        YearIn(text) is int year ? new BandTime(year)
        : Month().Match(text) is { Success: true } month ? new BandTime(Whole(month.Groups[1].Value), Whole(month.Groups[2].Value))
        : null;

    /// <summary>The year in a file's name, if it has just one.</summary>
    public static int? InName(string name) => Year().Matches(name).Select(year => year.Value).Distinct().ToArray() is [string only]
        ? Whole(only)
        : null;

    public static int? YearIn(string text) => text.Length == 4 && text.All(char.IsAsciiDigit) ? Whole(text) : null;

    /// <returns>Times that all have a month, or all have none.</returns>
    public static BandTime[] Of(InputFile file, IReadOnlyList<BandInfo> bands, string? option)
    {
        int count = bands.Count;
        BandTime[]? stated = Stated(bands);
        BandTime[] Years(int first) => [.. Enumerable.Range(first, count).Select(year => new BandTime(year))];
        BandTime[] Months(int? first, int steps = 1) =>
            [.. Enumerable.Range(0, count).Select(band => new BandTime(first + (band / steps / 12), (band / steps % 12) + 1))];
        bool isMonthly = stated is [{ Month: not null }, ..];
        return option?.Split('-').Select(YearIn).ToArray() switch
        {
            null when stated is not null => stated,
            _ when option is null or "static" && count == 1 => [new BandTime(null)],
            _ when option is "static" && isMonthly && count == 12 => [.. stated!.Select(time => time with { Year = null })],
            _ when option is "static" && stated is null && count == 12 => Months(null),
            null when count == 12 && file.InnerName.Contains("month", StringComparison.OrdinalIgnoreCase) => Months(null),
            _ when option is null or "static" => throw file.Error(
                $"it has {count} bands. If they are years, or the months of some years, say which with --year FIRST-LAST."
                + (count == 12 ? " For the months of a climatology, pass --year static." : "")),
            [int first, ..] and [.., int last] when stated is not null && count > 1 => (first, last) == (stated[0].Year, stated[^1].Year)
                ? stated
                : throw file.Error($"--year {option} is not what its bands say: {stated[0].Year} to {stated[^1].Year}. Leave it out."),
            [int first, int last] when last - first + 1 == count => Years(first),
            [int first, int last] when 12 * (last - first + 1) == count => Months(first),
            [int first, int last] when 24 * (last - first + 1) == count => Months(first, steps: 2),
            [int only] when count == 24 => Months(only, steps: 2),
            [int first, int last] => throw file.Error($"--year {option} is {last - first + 1} years, but the file has {count} bands."),
            [int only] when count is 1 or 12 => count == 1 ? Years(only) : Months(only),

            // The colours of one year must not pass for several years.
            [int first] =>
                throw file.Error($"it has {count} bands that may not be years. If they are, use --year {first}-{first + count - 1}."),
            _ => throw file.Error($"--year {Excerpt.Of(option!)} is not YEAR, FIRST-LAST or static."),
        };
    }

    private static int Whole(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>Bands that each have a year of their own are annual, whatever day they are stamped with.</summary>
    private static BandTime[]? Stated(IReadOnlyList<BandInfo> bands)
    {
        BandTime[] times = [.. bands.Select(band => band.Time).OfType<BandTime>()];
        return times.Length < bands.Count ? null
            : times.DistinctBy(time => time.Year).Count() == times.Length ? [.. times.Select(time => new BandTime(time.Year))]
            : times.All(time => time.Month is not null) ? times
            : null;
    }

    [GeneratedRegex("(?<![0-9])((?:19|20)[0-9]{2})[-_./](0[1-9]|1[0-2])(?:[-_./][0-3][0-9])?$")]
    private static partial Regex Month();

    [GeneratedRegex("(?<![0-9])(?:19[5-9]|20[0-9])[0-9](?![0-9a-z])")]
    private static partial Regex Year();
}
