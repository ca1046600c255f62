using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

/// <summary>A small published table of numbers with one key column, whose other columns go by several names.</summary>
internal sealed class NumberTable(SourceTable table)
{
    private readonly Numbers numbers = new(table);

    public SourceTable Source => table;

    public IEnumerable<SourceRow> Rows =>
        table.Rows.Select(row => row.Fault is null ? row : throw table.File.Error($"{row.Place}: {row.Fault}"));

    /// <param name="key">Names the key column, and so tells the header from the notes above it.</param>
    public static NumberTable Open(InputFile file, TableOptions options, string key) =>
        new(TableFile.Open(file, options, names => names.Any(name => SourceTable.Fold(name) == key)));

    /// <summary>The column with one of these names. Only a unit of carbon may follow it: another ending could mean an SD, or ppm.</summary>
    public int Require(params string[] names) =>
        table.FindAny([.. names.SelectMany(name => new[] { name, $"{name} PgC", $"{name} GtC" })])
        ?? throw table.Lacks($"there is no column named {string.Join(" or ", names.Select(Excerpt.Quoted))}.");

    /// <summary>The rows by their key, which is a whole number that no other row has.</summary>
    public SortedDictionary<int, SourceRow> ByKey(int column, Func<SourceRow, bool> wanted)
    {
        var rows = new SortedDictionary<int, SourceRow>();
        foreach (SourceRow row in Rows.Where(wanted))
        {
            if (Number(row, column) is not double key || !double.IsInteger(key) || Math.Abs(key) > 1e9)
            {
                throw Wrong(row, column, "is not a whole number");
            }

            if (!rows.TryAdd((int)key, row))
            {
                throw Wrong(row, column, $"is also on {rows[(int)key].Place}");
            }
        }

        return rows;
    }

    /// <returns>Null for a blank.</returns>
    public double? Number(SourceRow row, int column) =>
        numbers.Read(row, column) is var number && number is double.NaN ? throw Wrong(row, column, "is not a number") : number;

    /// <param name="advice">For a number outside the range.</param>
    public double? Number(SourceRow row, int column, double min, double max, string advice) =>
        Number(row, column) is var value && (value < min || value > max) ? throw Wrong(row, column, advice) : value;

    /// <summary>A number that may not be blank.</summary>
    /// <param name="expected">Completes "12 is not ...".</param>
    public double Required(SourceRow row, int column, double min, double max, string expected) =>
        Number(row, column, min, max, $"is not {expected}") ?? throw Wrong(row, column, $"is not {expected}");

    public int Year(SourceRow row, int column) =>
        Required(row, column, YearSettings.Earliest, YearSettings.Latest, "a year") is var year && double.IsInteger(year)
            ? (int)year
            : throw Wrong(row, column, "is not a year");

    public InputException Wrong(SourceRow row, int column, string cause) => table.Wrong(row, column, $"{cause}.");
}
