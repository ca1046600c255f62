using System.Text;
using nietras.SeparatedValues;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Delimited text. Rows are numbered by their line in the file, as an editor shows them.</summary>
internal static class CsvFile
{
    public static SourceTable Open(InputFile file, TableOptions options, Func<string[], bool> isHeader)
    {
        bool isLegacy = options.Encoding is null && TextEncodings.IsLegacy(file);
        Encoding? encoding = isLegacy ? TextEncodings.Western : options.TextEncoding;
        char separator = DetectSeparator(file, encoding);
        IEnumerable<Line> lines = Read(file, encoding, separator);
        Line header = Lines.Known(lines, isHeader) ?? Lines.Widest(lines)
            ?? throw file.Error("it has no header row with commas, semicolons or tabs between the names.");
        int width = header.Width;
        IEnumerable<SourceRow> rows = Lines.Under(header, lines).Where(line => !IsComment(line, width)).Select(line => ToRow(line, width));
        return new SourceTable(file, Lines.Names(header), rows)
        {
            Options = options,
            Description = $"text with {separator switch { ',' => "commas", ';' => "semicolons", '|' => "bars", _ => "tabs" }}",
            Separator = separator,
            Assumption = isLegacy ? "it is not UTF-8, and is read as windows-1252. If it is in another code page, pass --encoding." : null,
        };
    }

    private static bool IsComment(Line line, int columns) => line.Values[0].StartsWith('#') && line.Values.Length < columns;

    /// <summary>The separator that most of the first lines have. A comma comes last, since it may also be in every number.</summary>
    private static char DetectSeparator(InputFile file, Encoding? encoding)
    {
        using StreamReader reader = file.OpenText(encoding);
        string[] lines = [.. Enumerable.Range(0, Lines.Sampled).Select(_ => reader.ReadLine()).OfType<string>()];
        string[] unquoted = [.. lines.Select(line => string.Concat(line.Split('"').Where((_, part) => part % 2 == 0)))];
        return "\t;|,".MaxBy(separator => unquoted.Count(line => line.Contains(separator)));
    }

    private static SourceRow ToRow(Line line, int columns) => new(
        $"row {line.Number}",
        line.Values,
        Fault: line.Values.Length >= columns && line.Width <= columns
            ? null
            : $"it has {line.Values.Length} values, and the header has {columns}.");

    private static IEnumerable<Line> Read(InputFile file, Encoding? encoding, char separator)
    {
        using StreamReader text = file.OpenText(encoding);
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = Guard(file, () => options.From(text));

        // Lines are counted here, because the reader gives the first two rows of a file with no header the same number.
        for (int line = 1; Guard(file, reader.MoveNext); line += 1 + reader.Current.Span.Count('\n'))
        {
            string[] values = Split(reader.Current, line, file);
            if (values.Any(value => value.Length > 0))
            {
                yield return new Line(line, values);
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
