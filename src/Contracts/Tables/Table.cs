namespace StreamCarbon.Contracts.Tables;

public enum ColumnType
{
    Number,
    Count,
    Text,
    Flag,
}

/// <summary>A column of an output table. Any value may be null, which means unknown.</summary>
public abstract record Column(string Name, ColumnType Type);

/// <summary>A column, with the way to read its value from a row.</summary>
public sealed record Column<TRow, TValue>(string Name, ColumnType Type, Func<TRow, TValue> Value) : Column(Name, Type);

/// <summary>An output table's name and columns.</summary>
/// <param name="IsSplitByYear">If so, <c>year</c> is a further column that stands in the path, and not in the file.</param>
public abstract record Table(string Name, bool IsSplitByYear, IReadOnlyList<Column> Columns)
{
    internal static Table<CellRow<T>> OfCells<T>(string name)
        where T : struct => new Table<CellRow<T>>(name)
        .Count("cell_id", row => row.CellId)
        .Number("lat", row => row.Lat)
        .Number("lon", row => row.Lon);
}

/// <summary>A table of <typeparamref name="TRow"/>, declared one column at a time.</summary>
public sealed record Table<TRow>(string Name, bool IsSplitByYear = true) : Table(Name, IsSplitByYear, [])
{
    internal Table<TRow> Number(string name, Func<TRow, double?> value) => With(name, ColumnType.Number, value);

    internal Table<TRow> Count(string name, Func<TRow, long?> value) => With(name, ColumnType.Count, value);

    internal Table<TRow> Text(string name, Func<TRow, string?> value) => With(name, ColumnType.Text, value);

    internal Table<TRow> Flag(string name, Func<TRow, bool?> value) => With(name, ColumnType.Flag, value);

    private Table<TRow> With<TValue>(string name, ColumnType type, Func<TRow, TValue> value) =>
        this with { Columns = [.. Columns, new Column<TRow, TValue>(name, type, value)] };
}
