using System.Globalization;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>Works out the year of each band, from <c>--year</c> or from the bands' descriptions.</summary>
internal static class BandYears
{
    /// <returns>A year for each band; null for a static layer.</returns>
    public static int?[] Of(InputFile file, IReadOnlyList<BandInfo> bands, string? option)
    {
        int?[] described = [.. bands.Select(band => YearIn(band.Description))];
        int?[] From(int first) => [.. Enumerable.Range(first, bands.Count).Cast<int?>()];

        return option?.Split('-').Select(YearIn).ToArray() switch
        {
            null when described.All(year => year is not null) && described.Distinct().Count() == bands.Count => described,
            _ when option is null or "static" => bands.Count == 1
                ? [null]
                : throw file.Error($"it has {bands.Count} bands. If they are years, say which with --year FIRST-LAST."),
            [int first, int last] => last - first + 1 == bands.Count
                ? From(first)
                : throw file.Error($"--year {option} is {last - first + 1} years, but the file has {bands.Count} bands."),

            // The months or colours of one year must not pass for several years.
            [int first] when bands.Count == 1 || described.SequenceEqual(From(first)) => From(first),
            [int first] => throw file.Error(
                $"it has {bands.Count} bands that may not be years. If they are, use --year {first}-{first + bands.Count - 1}."),
            _ => throw file.Error($"--year {Excerpt.Of(option!)} is not YEAR, FIRST-LAST or static."),
        };
    }

    private static int? YearIn(string? text) =>
        text is { Length: 4 } && int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int year) ? year : null;
}
