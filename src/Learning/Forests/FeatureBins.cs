using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamCarbon.Learning.Forests;

/// <summary>Maps one feature's values to bytes: 0 for missing, and 1 to 255 in the order that splits use.</summary>
/// <remarks>
/// Classes are ordered by their mean target, which makes a split on them an ordinary threshold.
/// A class that training never saw is treated as missing.
/// </remarks>
internal sealed class FeatureBins
{
    public const byte Missing = 0;
    private const int ValueBins = byte.MaxValue;
    private const int RunLength = 16;

    // For a number, the upper bound of each bin but the last. For classes, the sorted classes, with their bins beside them.
    private readonly float[] keys;
    private readonly byte[] classBins;
    private readonly float[] padded;
    private readonly float[] runEnds;

    private FeatureBins(float[] keys, byte[] classBins)
    {
        this.keys = keys;
        this.classBins = classBins;
        padded = [.. keys.Concat(Enumerable.Repeat(float.PositiveInfinity, RunLength * RunLength)).Take(RunLength * RunLength)];
        runEnds = [.. padded.Chunk(RunLength).Select(run => run[^1])];
    }

    public static FeatureBins Fit(Feature feature, Dataset data) =>
        feature.IsCategorical ? FitClasses(feature.Values, data) : new FeatureBins(UpperBounds(feature.Values), []);

    public static FeatureBins Read(BinaryReader reader) => new(reader.ReadArray<float>(), reader.ReadArray<byte>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(keys);
        writer.WriteArray(classBins);
    }

    /// <summary>
    /// <see cref="BinOf"/> for a whole column. Sixteen bounds are compared at once: first every sixteenth, and then a run.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bin(ReadOnlySpan<float> values, Span<byte> bins, int step)
    {
        for (int row = 0; row < values.Length; row++)
        {
            float value = values[row];
            if (classBins.Length > 0 || float.IsNaN(value))
            {
                bins[row * step] = BinOf(value);
                continue;
            }

            int run = RunLength * CountBelow(runEnds, value);
            bins[row * step] = (byte)(1 + run + CountBelow(padded.AsSpan(run), value));
        }
    }

    public byte BinOf(float value)
    {
        if (float.IsNaN(value))
        {
            return Missing;
        }

        int index = keys.AsSpan().BinarySearch(value);
        if (classBins.Length > 0)
        {
            return index >= 0 ? classBins[index] : Missing;
        }

        return (byte)(1 + (index >= 0 ? index : ~index));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(ReadOnlySpan<float> bounds, float value) =>
        BitOperations.PopCount(Vector512.LessThan(Vector512.Create(bounds), Vector512.Create(value)).ExtractMostSignificantBits());

    /// <summary>A bin for each distinct value if they fit, and otherwise bins of about equal counts.</summary>
    private static float[] UpperBounds(float[] values)
    {
        float[] sorted = Array.FindAll(values, value => !float.IsNaN(value));
        Array.Sort(sorted);
        int[] steps = [.. Enumerable.Range(1, Math.Max(0, sorted.Length - 1)).Where(index => sorted[index] > sorted[index - 1])];

        var bounds = new List<float>();
        int binStart = 0;
        for (int step = 0; step < steps.Length && bounds.Count < ValueBins - 1; step++)
        {
            // The fair share is of what is left, so that one very common value does not use up many bins.
            int binsLeft = ValueBins - bounds.Count;
            bool everyValueFits = steps.Length - step < binsLeft;
            if (everyValueFits || steps[step] - binStart >= (double)(sorted.Length - binStart) / binsLeft)
            {
                binStart = steps[step];
                bounds.Add(Between(sorted[binStart - 1], sorted[binStart]));
            }
        }

        return [.. bounds];
    }

    private static float Between(float low, float high)
    {
        float middle = (float)(((double)low + high) / 2);
        return middle < high ? middle : low;
    }

    private static FeatureBins FitClasses(float[] values, Dataset data)
    {
        var byMeanTarget = Enumerable.Range(0, values.Length)
            .Where(row => !float.IsNaN(values[row]))
            .GroupBy(row => values[row])
            .OrderBy(rows => rows.Sum(row => data.Weights[row] * data.Targets[row]) / rows.Sum(row => data.Weights[row]))
            .ThenBy(rows => rows.Key);
        float[] classes = [.. byMeanTarget.Select(rows => rows.Key)];
        int slots = Math.Max(classes.Length, ValueBins);
        byte[] bins = [.. Enumerable.Range(0, classes.Length).Select(rank => (byte)(1 + ((long)rank * ValueBins / slots)))];
        Array.Sort(classes, bins);
        return new FeatureBins(classes, bins);
    }
}
