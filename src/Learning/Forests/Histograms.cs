using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamCarbon.Learning.Forests;

/// <summary>A sum of weights, and of weighted targets.</summary>
internal readonly record struct Mass(double Weight, double Sum)
{
    public double Mean => Sum / Weight;

    public static Mass operator +(Mass left, Mass right) => new(left.Weight + right.Weight, left.Sum + right.Sum);
}

/// <summary>Finds the split of a node that most reduces its weighted squared error. Each thread needs its own.</summary>
/// <remarks>
/// One pass over the node's rows fills the histograms of several features. Most nodes are small, so the bins in use are
/// marked, and only those are visited and cleared: the cost follows the rows, and not 256.
/// </remarks>
internal sealed unsafe class Histograms(BinnedRows rows)
{
    public const int Bins = 256;

    /// <summary>Their histograms take 16 KB, and so stay in the first-level cache.</summary>
    private const int FeaturesAtOnce = 4;

    private readonly Mass[] masses = new Mass[FeaturesAtOnce * Bins];
    private readonly byte[] marks = new byte[FeaturesAtOnce * Bins];

    // With room for the whole vector that is stored after the last bin.
    private readonly byte[] occupied = new byte[Bins + Vector512<byte>.Count];

    /// <returns>Null if every one of the features is constant here. Of equal splits, the first wins.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Split? BestSplit(ReadOnlySpan<int> features, ReadOnlySpan<int> members, ReadOnlySpan<Mass> rowMasses, Mass total)
    {
        var best = new Best { Gain = -1 };
        fixed (Mass* histograms = masses)
        fixed (byte* marked = marks, bins = occupied)
        {
            for (int first = 0; first < features.Length; first += FeaturesAtOnce)
            {
                ReadOnlySpan<int> group = features[first..Math.Min(features.Length, first + FeaturesAtOnce)];
                Fill(group, members, rowMasses, histograms, marked);
                for (int index = 0; index < group.Length; index++)
                {
                    byte* own = marked + (index * Bins);
                    int count = Avx512Vbmi2.IsSupported ? TakeMarksByVector(own, bins) : TakeMarks(own, bins);
                    Scan(group[index], histograms + (index * Bins), bins, count, total, ref best);
                }
            }
        }

        // The threshold lies midway between the bins on either side, unless the split is of the missing values from the rest.
        int lastLeftBin = best.Below == FeatureBins.Missing ? FeatureBins.Missing : (best.Below + best.Above) / 2;
        int shift = best.MissingGoesRight ? 1 : 0;
        return best.Gain < 0 ? null : new Split((ushort)best.Feature, (byte)(lastLeftBin - shift), (byte)shift);
    }

    /// <summary>Lists the marked bins in order, clears the marks, and returns how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int TakeMarks(byte* marks, byte* bins)
    {
        int count = 0;
        for (int first = 0; first < Bins; first += 64)
        {
            ulong bits = Vector512.Load(marks + first).ExtractMostSignificantBits();
            Vector512<byte>.Zero.Store(marks + first);
            for (; bits != 0; bits &= bits - 1)
            {
                bins[count++] = (byte)(first + BitOperations.TrailingZeroCount(bits));
            }
        }

        return count;
    }

    /// <summary>The same with no loop over the bits, whose end the processor cannot foresee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int TakeMarksByVector(byte* marks, byte* bins)
    {
        int count = 0;
        for (int first = 0; first < Bins; first += 64)
        {
            Vector512<byte> marked = Vector512.Load(marks + first);
            Vector512<byte>.Zero.Store(marks + first);
            Avx512Vbmi2.Compress(Vector512<byte>.Zero, marked, Vector512<byte>.Indices + Vector512.Create((byte)first)).Store(bins + count);
            count += BitOperations.PopCount(marked.ExtractMostSignificantBits());
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scan(int feature, Mass* histogram, byte* bins, int count, Mass total, ref Best best)
    {
        if (bins[0] == FeatureBins.Missing)
        {
            // Missing values are tried on the right, and then on the left, where they may also be all that there is.
            ScanFrom(feature, histogram, bins + 1, count - 1, total, missingGoesRight: true, ref best);
        }

        ScanFrom(feature, histogram, bins, count, total, bins[0] == FeatureBins.Missing ? false : null, ref best);
    }

    /// <param name="missingGoesRight">
    /// Null if the node has no missing value to learn from: one met later then follows the heavier side. Unless it is true,
    /// this is the last scan, and clears the histogram.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ScanFrom(int feature, Mass* histogram, byte* bins, int count, Mass total, bool? missingGoesRight, ref Best best)
    {
        (double weight, double sum, double bestGain) = (0, 0, best.Gain);
        for (int index = 0; index < count; index++)
        {
            // The gain is imbalance^2 / weights. Multiplying out spares a division for all but the few that win.
            double imbalance = (sum * total.Weight) - (total.Sum * weight);
            double weights = weight * (total.Weight - weight);
            if (imbalance * imbalance > bestGain * weights && weights > 0)
            {
                bestGain = imbalance * imbalance / weights;
                best = new Best(bestGain, feature, bins[index - 1], bins[index], missingGoesRight ?? 2 * weight < total.Weight);
            }

            Mass* bin = histogram + bins[index];
            (weight, sum) = (weight + bin->Weight, sum + bin->Sum);
            if (missingGoesRight != true)
            {
                *bin = default;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<int> features, ReadOnlySpan<int> members, ReadOnlySpan<Mass> rowMasses, Mass* histograms, byte* marked)
    {
        fixed (byte* bytes = rows.Bytes)
        {
            for (int index = 0; index < members.Length; index++)
            {
                byte* row = bytes + (uint)(members[index] * rows.Features);
                Vector128<double> mass = Unsafe.BitCast<Mass, Vector128<double>>(rowMasses[index]);
                nuint first = 0;
                foreach (int feature in features)
                {
                    nuint bin = first + row[(uint)feature];
                    (Vector128.Load((double*)(histograms + bin)) + mass).Store((double*)(histograms + bin));
                    marked[bin] = byte.MaxValue;
                    first += Bins;
                }
            }
        }
    }

    /// <param name="Below">The last occupied bin on the left.</param>
    /// <param name="Above">The first on the right.</param>
    private record struct Best(double Gain, int Feature, int Below, int Above, bool MissingGoesRight);
}
