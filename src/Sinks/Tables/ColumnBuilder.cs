using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;
using StreamCarbon.Contracts.Tables;
using Column = StreamCarbon.Contracts.Tables.Column;

namespace StreamCarbon.Sinks.Tables;

/// <summary>Fills one Arrow array in place. Arrow's own builders check their capacity on every value, and then copy.</summary>
internal abstract class ColumnBuilder<TRow>(int length)
{
    /// <summary>The most that a row needs of the memory that is lent to a builder.</summary>
    public const int BytesPerRow = sizeof(long);

    private readonly byte[] isKnown = [.. Enumerable.Repeat(byte.MaxValue, (length + 7) / 8)];
    private int nulls;

    /// <param name="memory">The array lives in it. Its content does not matter.</param>
    public static ColumnBuilder<TRow> For(Column column, int length, Memory<byte> memory) => column switch
    {
        Column<TRow, double?> numbers => new Numbers<double>(numbers, DoubleType.Default, length, memory),
        Column<TRow, long?> counts => new Numbers<long>(counts, Int64Type.Default, length, memory),
        Column<TRow, string?> texts => new Texts(texts, length, memory),
        Column<TRow, bool?> flags => new Flags(flags, length),
        _ => throw new ArgumentOutOfRangeException(nameof(column)),
    };

    /// <summary>Runs of rows must come in order.</summary>
    public abstract void Fill(ReadOnlySpan<TRow> rows, int first);

    public abstract IArrowArray Build();

    private void SetNull(int row)
    {
        BitUtility.ClearBit(isKnown, row);
        nulls++;
    }

    private IArrowArray Build(IArrowType type, params ReadOnlyMemory<byte>[] buffers) => ArrowArrayFactory.BuildArray(
        new ArrayData(type, length, nulls, offset: 0, [new ArrowBuffer(isKnown), .. buffers.Select(buffer => new ArrowBuffer(buffer))]));

    private sealed class Numbers<T>(Column<TRow, T?> column, IArrowType type, int rowCount, Memory<byte> memory)
        : ColumnBuilder<TRow>(rowCount)
        where T : struct, INumber<T>
    {
        public override void Fill(ReadOnlySpan<TRow> rows, int first)
        {
            Span<T> values = MemoryMarshal.Cast<byte, T>(memory.Span).Slice(first, rows.Length);
            Func<TRow, T?> read = column.Value;
            for (int row = 0; row < rows.Length; row++)
            {
                if (read(rows[row]) is T value)
                {
                    // What is unknown is null, so a NaN here is a fault, and must not be published as if it were a number.
                    values[row] = T.IsFinite(value) ? value : throw new ArithmeticException($"{column.Name} came out as {value}.");
                }
                else
                {
                    values[row] = T.Zero;
                    SetNull(first + row);
                }
            }
        }

        public override IArrowArray Build() => Build(type, memory);
    }

    private sealed class Flags(Column<TRow, bool?> column, int rowCount) : ColumnBuilder<TRow>(rowCount)
    {
        private readonly byte[] bits = new byte[(rowCount + 7) / 8];

        public override void Fill(ReadOnlySpan<TRow> rows, int first)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                bool? value = column.Value(rows[row]);
                BitUtility.SetBit(bits, first + row, value == true);
                if (value is null)
                {
                    SetNull(first + row);
                }
            }
        }

        public override IArrowArray Build() => Build(BooleanType.Default, bits);
    }

    private sealed class Texts(Column<TRow, string?> column, int rowCount, Memory<byte> memory) : ColumnBuilder<TRow>(rowCount)
    {
        private readonly Memory<byte> offsets = memory[..((rowCount + 1) * sizeof(int))];
        private readonly ArrayBufferWriter<byte> text = new(16 * rowCount);
        private (string? Text, byte[] Bytes) last = (null, []);

        public override void Fill(ReadOnlySpan<TRow> rows, int first)
        {
            Span<int> starts = MemoryMarshal.Cast<byte, int>(offsets.Span)[first..];
            starts[0] = text.WrittenCount;
            for (int row = 0; row < rows.Length; row++)
            {
                if (column.Value(rows[row]) is string value)
                {
                    last = value == last.Text ? last : (value, Encoding.UTF8.GetBytes(value));
                    last.Bytes.CopyTo(text.GetSpan(last.Bytes.Length));
                    text.Advance(last.Bytes.Length);
                }
                else
                {
                    SetNull(first + row);
                }

                starts[row + 1] = text.WrittenCount;
            }
        }

        public override IArrowArray Build() => Build(StringType.Default, offsets, text.WrittenMemory);
    }
}
