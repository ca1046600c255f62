using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

/// <summary>A small published table of numbers with one key column, whose other columns go by several names.</summary>
internal sealed class NumberTable(SourceTable table)
{
    public SourceTable Source => table;

    /// <param name="key">Names the key column, and so tells the header from the notes above it.</param>
    public static NumberTable Open(InputFile file, string key) => new(file.Format switch
    {
        FileFormat.Csv => CsvFile.Open(file, headerHas: key),
        FileFormat.Workbook => Workbook.Open(file, headerHas: key),
        _ => throw file.Error("it is not a CSV file or an Excel workbook."),
    });

    /// <summary>The column with one of these names. Only a unit of carbon may follow it: another ending could mean an SD, or ppm.</summary>
    public int Require(params string[] names) =>
        names.SelectMany(name => new[] { name, $"{name} PgC", $"{name} GtC" })
            .Select(table.Find)
            .FirstOrDefault(column => column is not null)
        ?? throw table.Lacks($"there is no column named {string.Join(" or ", names.Select(Excerpt.Quoted))}.");

    /// <summary>The rows by their key, which is a whole number that no other row has.</summary>
    public SortedDictionary<int, SourceRow> ByKey(int column, Func<SourceRow, bool> wanted)
    {
        var rows = new SortedDictionary<int, SourceRow>();
        foreach (SourceRow row in
            table.Rows.Select(row => row.Fault is null ? row : throw table.File.Error($"{row.Place}: {row.Fault}")).Where(wanted))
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
    public double? Number(SourceRow row, int column) => TableImport.IsBlank(row.Values[column])
        ? null
        : RecordField.NumberIn(row.Values[column], table.HasDecimalCommas) ?? throw Wrong(row, column, "is not a number");

    /// <param name="advice">For a number outside the range.</param>
    public double? Number(SourceRow row, int column, double min, double max, string advice) =>
        Number(row, column) is var value && (value < min || value > max) ? throw Wrong(row, column, advice) : value;

    public Contracts.InputException Wrong(SourceRow row, int column, string cause) =>
        new($"{table.File.Name}, {row.Place}, column {Excerpt.Quoted(table.Columns[column])}: "
            + $"{Excerpt.Quoted(row.Values[column])} {cause}.");
}
