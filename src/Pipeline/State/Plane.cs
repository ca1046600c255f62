using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace StreamCarbon.Pipeline.State;

/// <summary>One layer of a <see cref="CovariateSheet"/>: a value for every cell of the tile, in which NaN is missing.</summary>
internal sealed class Plane(double[] values, long[]? revisions)
{
    // Null while they are all 0.
    private long[]? revisions = revisions;

    public double[] Values => values;

    public bool HasValues => Array.Exists(values, value => !double.IsNaN(value));

    public static Plane Empty(int cells) => new(Enumerable.Repeat(double.NaN, cells).ToArray(), revisions: null);

    public static Plane Unpack(ref Unpacker reader, int cells) => new(UnpackValues(reader.Piece(), cells), reader.Repeating<long>(cells));

    /// <summary>Reads past the plane.</summary>
    /// <returns>Null if it has no values.</returns>
    public static double[]? UnpackValues(ref Unpacker reader, int cells)
    {
        ReadOnlySpan<byte> stored = reader.Piece();
        reader.Piece();
        return stored.IsEmpty ? null : UnpackValues(stored, cells);
    }

    public long RevisionOf(int cell) => revisions?[cell] ?? 0;

    /// <returns>False if the cell already had this value and revision.</returns>
    public bool Set(int cell, double value, long revision)
    {
        bool isNews = values[cell] != value;
        values[cell] = value;
        if (revision == RevisionOf(cell))
        {
            return isNews;
        }

        (revisions ??= new long[values.Length])[cell] = revision;
        return true;
    }

    /// <summary>Sets a cell for each row, except where the row's value is NaN.</summary>
    /// <param name="isNews">Marks the rows that changed anything.</param>
    public void Set(ReadOnlySpan<int> cells, ReadOnlySpan<double> given, ReadOnlySpan<long> givenRevisions, Span<bool> isNews)
    {
        bool hasRevisions = revisions is not null || givenRevisions.ContainsAnyExcept(0);
        double[] plane = values;
        for (int row = 0; row < cells.Length; row++)
        {
            double value = given[row];
            if (double.IsNaN(value))
            {
                continue;
            }

            ref double known = ref plane[cells[row]];
            isNews[row] |= hasRevisions ? Set(cells[row], value, givenRevisions[row]) : known != value;
            known = value;
        }
    }

    /// <summary>Most layers come from rasters of 32-bit floats or of classes, and are stored as floats, if that loses nothing.</summary>
    public void Pack(ArrayBufferWriter<byte> writer)
    {
        float[] narrow = ArrayPool<float>.Shared.Rent(values.Length);
        writer.PackPiece(!HasValues ? []
            : TryNarrow(values, narrow) ? MemoryMarshal.AsBytes(narrow.AsSpan(0, values.Length))
            : MemoryMarshal.AsBytes(values.AsSpan()));
        writer.PackRepeating<long>(revisions);
        ArrayPool<float>.Shared.Return(narrow);
    }

    private static bool TryNarrow(double[] wide, float[] narrow)
    {
        for (int cell = 0; cell < wide.Length; cell++)
        {
            double value = wide[cell];
            narrow[cell] = (float)value;
            if ((float)value != value && !double.IsNaN(value))
            {
                return false;
            }
        }

        return true;
    }

    private static double[] UnpackValues(ReadOnlySpan<byte> stored, int cells)
    {
        if (stored.Length != cells * sizeof(float))
        {
            return stored.IsEmpty ? Empty(cells).Values : MemoryMarshal.Cast<byte, double>(stored).ToArray();
        }

        ReadOnlySpan<float> narrow = MemoryMarshal.Cast<byte, float>(stored);
        double[] wide = GC.AllocateUninitializedArray<double>(narrow.Length);
        TensorPrimitives.ConvertChecked<float, double>(narrow, wide);
        return wide;
    }
}
