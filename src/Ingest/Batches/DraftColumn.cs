using Apache.Arrow;
using Apache.Arrow.Types;
using Array = System.Array;

namespace StreamCarbon.Ingest.Batches;

/// <summary>One field, or one layer, of rows that are to be sent as a batch.</summary>
public abstract record DraftColumn(string Name)
{
    /// <summary>Whether it belongs in <c>values</c>.</summary>
    public bool IsLayer { get; init; }

    internal abstract IArrowArray ToArray(int[] rows);
}

/// <param name="Values">Null leaves the field out.</param>
public sealed record DraftTexts(string Name, string?[] Values) : DraftColumn(Name)
{
    /// <summary>A text that every row has, as their source often is, is stored once.</summary>
    internal override IArrowArray ToArray(int[] rows) =>
        Values[rows[0]] is string first && Array.TrueForAll(rows, row => Values[row] == first)
            ? new DictionaryArray(
            new DictionaryType(Int8Type.Default, StringType.Default, ordered: false),
            new Int8Array.Builder().Append(new sbyte[rows.Length]).Build(),
            new StringArray.Builder().Append(first).Build())
        : new StringArray.Builder().AppendRange(rows.Select(row => Values[row])).Build();
}

/// <param name="Values">Null leaves the field out.</param>
public sealed record DraftFlags(string Name, bool?[] Values) : DraftColumn(Name)
{
    internal override IArrowArray ToArray(int[] rows) =>
        rows.Aggregate(new BooleanArray.Builder(), (flags, row) => flags.NullableAppend(Values[row])).Build();
}

/// <summary>Numbers, which are sent in the narrowest of three types that holds them all exactly.</summary>
/// <param name="Values">Null leaves the field out, and NaN is JSON's null.</param>
public sealed record DraftNumbers(string Name, double?[] Values) : DraftColumn(Name)
{
    internal override IArrowArray ToArray(int[] rows)
    {
        double[] numbers = Array.ConvertAll(rows, row => Values[row] ?? 0);
        if (Array.TrueForAll(numbers, number => number == (int)number))
        {
            return Build(Int32Type.Default, Array.ConvertAll(numbers, number => (int)number), rows);
        }

        return Array.TrueForAll(numbers, number => number.Equals((float)number))
            ? Build(FloatType.Default, Array.ConvertAll(numbers, number => (float)number), rows)
            : Build(DoubleType.Default, numbers, rows);
    }

    private IArrowArray Build<T>(IArrowType type, T[] numbers, int[] rows)
        where T : struct
    {
        int nulls = rows.Count(row => Values[row] is null);
        ArrowBuffer present = nulls == 0
            ? ArrowBuffer.Empty
            : new ArrowBuffer.BitmapBuilder(rows.Length).AppendRange(rows.Select(row => Values[row] is not null)).Build();
        var values = new ArrowBuffer(System.Runtime.InteropServices.MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray());
        return ArrowArrayFactory.BuildArray(new ArrayData(type, rows.Length, nulls, offset: 0, [present, values]));
    }
}
