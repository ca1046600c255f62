using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>One row of a table, with a text for each column.</summary>
/// <param name="Geometry">GeoJSON text in degrees, for a feature.</param>
/// <param name="Fault">Why the row does not fit the table.</param>
internal sealed record SourceRow(string Place, string[] Values, string? Geometry = null, string? Fault = null);

/// <summary>Named columns, and rows that can be read more than once.</summary>
internal sealed record SourceTable(InputFile File, IReadOnlyList<string> Columns, IEnumerable<SourceRow> Rows)
{
    public required TableOptions Options { get; init; }

    /// <summary>The form in which the table was found, such as its separator or its sheet.</summary>
    public required string Description { get; init; }

    /// <summary>Of delimited text. Other formats store numbers as numbers.</summary>
    public char? Separator { get; init; }

    public bool HasGeometry { get; init; }

    /// <summary>What had to be assumed in order to read it.</summary>
    public string? Assumption { get; init; }

    /// <summary>Case, spaces and punctuation do not tell names apart: <c>AGB (Mg/ha)</c> is <c>agb_mg_ha</c>.</summary>
    public static string Fold(string name) => string.Concat(
        name.Select(letter => letter switch { '²' => '2', '¹' => '1', _ => letter }).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The column with that name, exactly or else folded.</summary>
    public int? Find(string name)
    {
        string folded = Fold(name.Normalize(NormalizationForm.FormC));
        int[] matches = [.. Enumerable.Range(0, Columns.Count).Where(index => Fold(Columns[index]) == folded)];
        return (matches, matches.Where(index => Columns[index] == name).ToArray()) switch
        {
            ([], _) => null,
            ([int only], _) => only,
            (_, [int exact]) => exact,
            _ => throw File.Error($"{matches.Length} columns are named {Excerpt.Quoted(name)}. Rename all but one."),
        };
    }

    /// <summary>The column with the first of these names that any has.</summary>
    public int? FindAny(params string[] names) => names.Select(Find).FirstOrDefault(column => column is not null);

    public bool HasAll(params string[] names) => names.All(name => Columns.Any(column => Fold(column) == Fold(name)));

    /// <param name="option">The option, or the product, that asks for the column.</param>
    public int Require(string name, string option) => Find(name) ?? throw Lacks($"{option}: there is no column {Excerpt.Quoted(name)}.");

    public InputException Lacks(string cause) => File.Error($"{cause} The columns are {Excerpt.List(Columns)}.");

    /// <summary>For a value that puts its whole column in doubt, so that skipping its row would not help.</summary>
    public InputException Wrong(SourceRow row, int column, string cause) =>
        new($"{File.Name}, {row.Place}, column {Excerpt.Quoted(Columns[column])}: {Excerpt.Quoted(row.Values[column])} {cause}");
}
