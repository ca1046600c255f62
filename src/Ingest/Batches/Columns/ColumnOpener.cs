using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Types;
using StreamCarbon.Ingest.Decoding;
using Array = System.Array;

namespace StreamCarbon.Ingest.Batches.Columns;

/// <summary>Makes the columns of one message, and keeps a tally of how much they would expand to.</summary>
internal sealed class ColumnOpener
{
    private const int BytesPerValue = 8;
    private const long SecondsPerDay = 86_400;

    private readonly Allowance expandedBytes = new(MessageLimits.MaxExpandedBytes, "bytes once it is spelled out");

    /// <param name="rows">As many as the array's parent needs.</param>
    public Column Open(string name, IArrowArray array, int rows)
    {
        expandedBytes.Spend((long)array.Length * BytesPerValue);
        Column column = array.Length < rows ? throw new BadBatchException(BadBatchException.Damaged)
            : Scalar(array) ?? Nested(name, array);
        if (column is TextColumn text)
        {
            CheckText(name, text);
        }

        return column;
    }

    private static Column? Scalar(IArrowArray array) => array switch
    {
        NullArray => new NullColumn(array),
        BooleanArray flags => new FlagColumn(flags),
        DoubleArray numbers => new NumberColumn<double>(numbers),
        FloatArray numbers => new NumberColumn<float>(numbers),
        HalfFloatArray numbers => new NumberColumn<Half>(numbers),
        Int8Array numbers => new NumberColumn<sbyte>(numbers),
        Int16Array numbers => new NumberColumn<short>(numbers),
        Int32Array numbers => new NumberColumn<int>(numbers),
        Int64Array numbers => new NumberColumn<long>(numbers),
        UInt8Array numbers => new NumberColumn<byte>(numbers),
        UInt16Array numbers => new NumberColumn<ushort>(numbers),
        UInt32Array numbers => new NumberColumn<uint>(numbers),
        UInt64Array numbers => new NumberColumn<ulong>(numbers),
        Decimal128Array { Scale: >= 0 and <= 38 } numbers => new DecimalColumn(numbers),
        StringArray texts => new TextColumn(array, row => texts.GetBytes(row)),
        LargeStringArray texts => new TextColumn(array, row => texts.GetBytes(row)),
        StringViewArray texts => new TextColumn(array, row => texts.GetBytes(row)),
        Date32Array days => new DateColumn(array, row => days.Values[row], countsPerDay: 1),
        Date64Array days => new DateColumn(array, row => days.Values[row], CountsPerDay(TimeUnit.Millisecond)),
        TimestampArray times => new DateColumn(array, row => times.Values[row], CountsPerDay(((TimestampType)times.Data.DataType).Unit)),
        _ => null,
    };

    private static long CountsPerDay(TimeUnit unit) => SecondsPerDay * unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1_000,
        TimeUnit.Microsecond => 1_000_000,
        _ => 1_000_000_000,
    };

    private Column Nested(string name, IArrowArray array) => array switch
    {
        StructArray members => Struct(members),
        MapArray map when Open(name, map.Keys, 0) is TextColumn keys => List(name, map, [.. map.ValueOffsets], map.Values, keys),
        ListArray list and not MapArray => List(name, list, [.. list.ValueOffsets], list.Values),
        LargeListArray list => List(name, list, Array.ConvertAll(list.ValueOffsets.ToArray(), start => checked((int)start)), list.Values),
        FixedSizeListArray { Data.DataType: FixedSizeListType type } list =>
            List(name, list, [.. Enumerable.Range(0, list.Length + 1).Select(row => checked(row * type.ListSize))], list.Values),
        DictionaryArray coded when Scalar(coded.Dictionary) is not null => Coded(name, coded),
        _ => throw new BadBatchException(
            $"the column {Excerpt.Quoted(name)} has the Arrow type {array.Data.DataType.Name}, which is not read."),
    };

    private StructColumn Struct(StructArray array)
    {
        string[] names = [.. ((StructType)array.Data.DataType).Fields.Select(member => member.Name)];
        BatchRow.RequireDistinct(names);
        expandedBytes.Spend(names.Sum(name => (long)name.Length) * array.Length);
        return new StructColumn(array, [.. names.Select((name, index) => (name, Open(name, array.Fields[index], array.Length)))]);
    }

    /// <summary>Rows may not share items, or a few of them could be spelled out any number of times.</summary>
    private ListColumn List(string name, IArrowArray array, int[] starts, IArrowArray items, TextColumn? keys = null) =>
        starts[0] >= 0 && starts.SequenceEqual(starts.Order())
            ? new ListColumn(array, starts, Open(name, items, starts[^1]), keys)
            : throw new BadBatchException(BadBatchException.Damaged);

    private CodedColumn Coded(string name, DictionaryArray array)
    {
        Column values = Open(name, array.Dictionary, 0);
        var column = new CodedColumn(array, Open(name, array.Indices, array.Length), values);
        for (int row = 0; values is TextColumn text && row < array.Length; row++)
        {
            expandedBytes.Spend(column.IsPresent(row) ? text.Bytes(column.CodeOf(row)).Length : 0);
        }

        return column;
    }

    private void CheckText(string name, TextColumn column)
    {
        for (int row = 0; row < column.Length; row++)
        {
            ReadOnlySpan<byte> text = column.Bytes(row);
            expandedBytes.Spend(text.Length);
            if (!Utf8.IsValid(text))
            {
                throw new BadBatchException($"the column {Excerpt.Quoted(name)} is not UTF-8 text.");
            }
        }
    }
}
