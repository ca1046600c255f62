using System.Text;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A row of a text file or a sheet that is not blank, with its number as an editor shows it.</summary>
internal readonly record struct Line(int Number, string[] Values)
{
    /// <summary>Up to the last value that is not empty.</summary>
    public int Width => Array.FindLastIndex(Values, value => value.Length > 0) + 1;
}

/// <summary>Tells the header, and the rows under it, from the titles and notes that people put round a table.</summary>
internal static class Lines
{
    public const int Sampled = 100;

    public static Line? Known(IEnumerable<Line> lines, Func<string[], bool> isHeader) =>
        lines.Take(Sampled).Cast<Line?>().FirstOrDefault(line => isHeader(line!.Value.Values));

    /// <summary>For a header with no name that is known. Even with a comma in it, a title is much narrower than the rows.</summary>
    public static Line? Widest(IEnumerable<Line> lines)
    {
        Line[] sample = [.. lines.Take(Sampled)];
        int commonWidth = sample.CountBy(line => line.Width).DefaultIfEmpty().MaxBy(width => (width.Value, width.Key)).Key;
        return sample.Cast<Line?>().FirstOrDefault(
            line => line is { Values: var values, Width: int width }
                && values.Count(value => value.Length > 0) >= 2 && !values[0].StartsWith('#') && width > commonWidth / 2);
    }

    public static string[] Names(Line header) =>
        [.. header.Values.Take(header.Width).Select(name => name.Normalize(NormalizationForm.FormC))];

    /// <summary>Files that were joined end to end repeat their header, and that is no row.</summary>
    public static IEnumerable<Line> Under(Line header, IEnumerable<Line> lines) =>
        lines.Where(line => line.Number > header.Number && !line.Values.AsSpan().SequenceEqual(header.Values));
}
