using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Reads a table's numbers, with either decimal mark and with thousands grouped or not.</summary>
/// <remarks>Most numbers speak for themselves. One like 1,234 does not, and is read as the others in its column or table are.</remarks>
internal sealed partial class Numbers(SourceTable table)
{
    private const int SurveyedRows = 10_000;

    private static readonly HashSet<string> Blanks = new(
        ["", "NA", "N/A", "N.A.", "#N/A", "<NA>", "NaN", "NaT", "null", "None", "nodata", "missing", "-", "--", "–", "—", ".", @"\N"],
        StringComparer.OrdinalIgnoreCase);

    private static readonly double[] UsualFills = [-999, -9999, -99999];

    /// <summary>For each column, how many more of its numbers surely have a decimal point than a decimal comma.</summary>
    private int[]? leaning;

    public static bool IsBlank(string text) => Blanks.Contains(text);

    /// <summary>The number as a program would write it.</summary>
    public static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <param name="isBelowThousand">Whether the quantity never needs grouping, as a latitude does not.</param>
    /// <returns>Null for a blank or a fill value, and NaN for text that is no number.</returns>
    public double? Read(SourceRow row, int column, bool isBelowThousand = false)
    {
        string text = row.Values[column].Replace('\u2212', '-');
        double? number = IsDoubtful(text)
            ? With(text, isBelowThousand ? MarkIn(text) : Settle(row, column))
            : Plain(text) ?? With(text, DecimalMark.Point) ?? With(text, DecimalMark.Comma);
        return number switch
        {
            double value => UsualFills.Contains(value) || table.Options.NoData.Contains(value) ? null : value,
            null => IsBlank(text) ? null : double.NaN,
        };
    }

    private static bool IsDoubtful(string text) => text is [_, .., '.' or ',', _, _, _] && OneGroup().IsMatch(text);

    private static DecimalMark MarkIn(string text) => text.Contains(',') ? DecimalMark.Comma : DecimalMark.Point;

    private static double? With(string text, DecimalMark mark)
    {
        string pointed = mark == DecimalMark.Point
            ? text
            : string.Concat(text.Select(letter => letter switch { ',' => '.', '.' => ',', _ => letter }));
        return Plain(Grouped().IsMatch(pointed) ? Grouping().Replace(pointed, "") : pointed);
    }

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,'\u2019\s])[0-9]{3}(\1[0-9]{3})*(\.[0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"[,'\u2019\s]")]
    private static partial Regex Grouping();

    private DecimalMark Settle(SourceRow row, int column)
    {
        DecimalMark written = MarkIn(row.Values[column]);
        if (table.Options.DecimalMark is DecimalMark stated)
        {
            return table.Separator is null && written == DecimalMark.Point ? written : stated;
        }

        if (table.Separator is null && written == DecimalMark.Point)
        {
            return written;
        }

        leaning ??= Survey();
        return (leaning[column] != 0 ? leaning[column] : leaning.Sum(Math.Sign)) switch
        {
            > 0 => DecimalMark.Point,
            < 0 => DecimalMark.Comma,
            _ when written == DecimalMark.Point && table.Separator != ';' => written,
            _ => throw table.Wrong(row, column, "may have a decimal mark or a thousands mark, and no other number tells. "
                + "Pass --decimal point or --decimal comma."),
        };
    }

    private int[] Survey()
    {
        int[] votes = new int[table.Columns.Count];
        bool[] isCoordinate = [.. table.Columns.Select(name => table.Options.Crs is null && RecordFields.IsCoordinate(name))];
        foreach (SourceRow row in table.Rows.Where(row => row.Fault is null).Take(SurveyedRows))
        {
            for (int column = 0; column < votes.Length; column++)
            {
                string text = row.Values[column].Replace('\u2212', '-');
                votes[column] += IsDoubtful(text) && isCoordinate[column]
                    ? (MarkIn(text) == DecimalMark.Point ? 1 : -1)
                    : (With(text, DecimalMark.Point) is null ? 0 : 1) - (With(text, DecimalMark.Comma) is null ? 0 : 1);
            }
        }

        return votes;
    }
}
