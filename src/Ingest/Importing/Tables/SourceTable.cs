using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>One row of a table, with a text for each column.</summary>
/// <param name="Geometry">GeoJSON text, for a feature.</param>
/// <param name="Fault">Why the row does not fit the table.</param>
internal sealed record SourceRow(string Place, string[] Values, string? Geometry = null, string? Fault = null);

/// <summary>Named columns and rows, from a CSV file or from the features of a GeoJSON one.</summary>
internal sealed record SourceTable(InputFile File, IReadOnlyList<string> Columns, IEnumerable<SourceRow> Rows)
{
    public bool HasDecimalCommas { get; init; }

    /// <summary>Case, spaces and punctuation do not tell names apart: <c>AGB (Mg/ha)</c> is <c>agb_mg_ha</c>.</summary>
    public static string Fold(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static bool Names(IEnumerable<string> header, string column) => header.Any(name => Fold(name) == Fold(column));

    /// <summary>The column with that name, exactly or else folded.</summary>
    public int? Find(string name)
    {
        int[] matches = [.. Enumerable.Range(0, Columns.Count).Where(index => Fold(Columns[index]) == Fold(name))];
        return (matches, matches.Where(index => Columns[index] == name).ToArray()) switch
        {
            ([], _) => null,
            ([int only], _) => only,
            (_, [int exact]) => exact,
            _ => throw File.Error($"{matches.Length} columns are named {Excerpt.Quoted(name)}. Rename all but one."),
        };
    }

    /// <param name="option">The option that asks for the column.</param>
    public int Require(string name, string option) => Find(name) ?? throw Lacks($"{option}: there is no column {Excerpt.Quoted(name)}.");

    public InputException Lacks(string cause) =>
        File.Error($"{cause} The columns are {string.Join(", ", Columns.Take(40).Select(Excerpt.Quoted))}.");
}
