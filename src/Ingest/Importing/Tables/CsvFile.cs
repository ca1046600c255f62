using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Delimited text. Rows are numbered by their line in the file, as an editor shows them.</summary>
internal static partial class CsvFile
{
    private const int SampleLines = 50;

    /// <param name="headerHas">A column's name, which tells the header from any notes above it.</param>
    public static SourceTable Open(InputFile file, string? headerHas = null)
    {
        char separator = DetectSeparator(file);
        int commonWidth = Lines(file, separator)
            .Take(SampleLines)
            .CountBy(line => line.Values.Length)
            .DefaultIfEmpty()
            .MaxBy(width => (width.Value, width.Key))
            .Key;
        (int headerLine, string[] header) = Lines(file, separator)
            .FirstOrDefault(line => IsHeader(line.Values, commonWidth) && (headerHas is null || SourceTable.Names(line.Values, headerHas)));
        if (header is null)
        {
            string wanted = headerHas is null ? "commas, semicolons or tabs between the names" : $"a column \"{headerHas}\"";
            throw file.Error($"it has no header row with {wanted}.");
        }

        IEnumerable<(int Line, string[] Values)> body = Lines(file, separator).Where(line => line.Line > headerLine);
        return new SourceTable(file, header, body.Select(line => ToRow(line.Line, line.Values, header.Length)))
        {
            HasDecimalCommas = separator == ';' && body.Any(line => line.Values.Any(DecimalComma().IsMatch)),
        };
    }

    [GeneratedRegex(@"^[-+]?\d*,\d+([eE][-+]?\d+)?$")]
    private static partial Regex DecimalComma();

    /// <summary>A title or a comment may stand above the header. Even with a comma in it, a title is much narrower than the rows.</summary>
    private static bool IsHeader(string[] values, int commonWidth) =>
        values.Count(value => value.Length > 0) >= 2 && !values[0].StartsWith('#') && values.Length > commonWidth / 2;

    /// <summary>The separator that most of the first lines have. A comma comes last, since it may also be in every number.</summary>
    private static char DetectSeparator(InputFile file)
    {
        using StreamReader reader = file.OpenText();
        string[] lines = [.. Enumerable.Range(0, SampleLines).Select(_ => reader.ReadLine()).OfType<string>()];
        string[] unquoted = [.. lines.Select(line => string.Concat(line.Split('"').Where((_, part) => part % 2 == 0)))];
        return "\t;|,".MaxBy(separator => unquoted.Count(line => line.Contains(separator)));
    }

    private static SourceRow ToRow(int line, string[] values, int columns)
    {
        bool fits = values.Length >= columns && values.Skip(columns).All(value => value.Length == 0);
        return new SourceRow($"row {line}", values, Fault: fits ? null : $"it has {values.Length} values, and the header has {columns}.");
    }

    /// <summary>The rows that are not blank.</summary>
    private static IEnumerable<(int Line, string[] Values)> Lines(InputFile file, char separator)
    {
        using StreamReader text = file.OpenText();
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = Guard(file, () => options.From(text));

        // Lines are counted here, because the reader gives the first two rows of a file with no header the same number.
        for (int line = 1; Guard(file, reader.MoveNext); line += 1 + reader.Current.Span.Count('\n'))
        {
            string[] values = Split(reader.Current, line, file);
            if (values.Any(value => value.Length > 0))
            {
                yield return (line, values);
            }
        }
    }

    private static T Guard<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw file.Error("a row is longer than 16 million characters. Is a quotation mark left open?");
        }
    }

    private static string[] Split(SepReader.Row row, int line, InputFile file)
    {
        string[] values = new string[row.ColCount];
        for (int column = 0; column < values.Length; column++)
        {
            // A stray quotation mark would otherwise swallow the rows after it, unnoticed.
            string value = row[column].Span.Trim().ToString();
            bool isQuoted = value is ['"', .., '"'] && !value[1..^1].Replace("\"\"", "").Contains('"');
            if (!isQuoted && value.AsSpan().ContainsAny('\n', '\r'))
            {
                throw file.Error($"row {line} has a quotation mark that is not closed. Quote the value, and double the mark.");
            }

            values[column] = isQuoted ? value[1..^1].Replace("\"\"", "\"").Trim() : value;
        }

        return values;
    }
}
