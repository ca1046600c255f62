using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Apache.Arrow;

namespace StreamCarbon.Ingest.Batches.Columns;

internal abstract class NumberColumn(IArrowArray array) : Column(array)
{
    /// <summary>Every row's number, with whatever the buffer holds under a null.</summary>
    public abstract double[] ToDoubles();
}

/// <summary>A narrow float is widened exactly: the float nearest to 0.3 is 0.30000001192092896.</summary>
internal sealed class NumberColumn<T>(PrimitiveArray<T> array) : NumberColumn(array)
    where T : struct, INumber<T>
{
    /// <summary>Below this a double counts in ones, and is spelled with no exponent.</summary>
    private const double LargestPlain = 1e15;

    private readonly ReadOnlyMemory<byte> bytes = array.ValueBuffer.Memory[..MemoryMarshal.AsBytes(array.Values).Length];

    public override bool IsFull => base.IsFull && !HasNaN();

    private static bool IsFloat => typeof(T) == typeof(double) || typeof(T) == typeof(float) || typeof(T) == typeof(Half);

    private ReadOnlySpan<T> Values => MemoryMarshal.Cast<byte, T>(bytes.Span);

    public override bool HasValue(int row) => IsPresent(row) && !T.IsNaN(Values[row]);

    public override double Number(int row) => double.CreateTruncating(Values[row]);

    public override long? Integer(int row) =>
        Number(row) is var number && double.IsInteger(number) && Math.Abs(number) < LargestPlain ? (long)number : null;

    public override string? Name(int row) => IsFloat ? null : Values[row].ToString(null, CultureInfo.InvariantCulture);

    public override double[] ToDoubles()
    {
        ReadOnlySpan<T> values = Values;
        double[] numbers = GC.AllocateUninitializedArray<double>(values.Length);
        for (int row = 0; row < values.Length; row++)
        {
            numbers[row] = double.CreateTruncating(values[row]);
        }

        return numbers;
    }

    /// <summary>
    /// JSON has no infinity, but it has numbers too large for any field. A large float gets an exponent, which keeps it from
    /// passing for an id, since it may have lost digits.
    /// </summary>
    protected override void WriteValue(Utf8JsonWriter writer, int row) => writer.WriteRawValue(Name(row) ?? Number(row) switch
    {
        double.PositiveInfinity => "1e999",
        double.NegativeInfinity => "-1e999",
        double number => number.ToString(Math.Abs(number) < LargestPlain ? "R" : "0.0###############e0", CultureInfo.InvariantCulture),
    });

    private bool HasNaN()
    {
        foreach (T value in IsFloat ? Values : [])
        {
            if (T.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }
}
