using System.Numerics;

namespace StreamCarbon.Learning.Forests;

/// <summary>A sum of weights, and of weighted targets.</summary>
internal readonly record struct Mass(double Weight, double Sum)
{
    public double Mean => Sum / Weight;

    public static Mass operator +(Mass left, Mass right) => new(left.Weight + right.Weight, left.Sum + right.Sum);

    public static Mass operator -(Mass left, Mass right) => new(left.Weight - right.Weight, left.Sum - right.Sum);
}

/// <summary>Finds the best split of a node on one feature.</summary>
/// <remarks>Most nodes are small, so a bit mask of the occupied bins keeps the cost in step with the rows, and not with 256.</remarks>
internal sealed class Histogram
{
    private readonly Mass[] bins = new Mass[256];
    private readonly ulong[] occupied = new ulong[4];

    /// <summary>The split that most reduces the weighted squared error. Its gain is negative if the feature is constant here.</summary>
    public (Split Split, double Gain) BestSplit(int feature, byte[] column, ReadOnlySpan<int> rows, ReadOnlySpan<Mass> masses, Mass total)
    {
        for (int index = 0; index < rows.Length; index++)
        {
            byte bin = column[rows[index]];
            bins[bin] += masses[index];
            occupied[bin >> 6] |= 1UL << bin;
        }

        Mass missing = bins[FeatureBins.Missing];
        bins[FeatureBins.Missing] = default;
        occupied[0] &= ~1UL;
        return ScanAndClear(feature, missing, total);
    }

    private static double Gain(Mass left, Mass total)
    {
        Mass right = total - left;
        double imbalance = (left.Sum * right.Weight) - (right.Sum * left.Weight);
        return right.Weight > 0 ? imbalance * imbalance / (left.Weight * right.Weight) : -1;
    }

    private (Split Split, double Gain) ScanAndClear(int feature, Mass missing, Mass total)
    {
        bool hasMissing = missing.Weight > 0;
        (int Below, int Above, bool MissingRight, double Gain) best = (0, 0, false, -1);
        Mass below = default;
        int previous = FeatureBins.Missing;
        for (int word = 0; word < occupied.Length; word++)
        {
            for (ulong bits = occupied[word]; bits != 0; bits &= bits - 1)
            {
                int bin = (word << 6) + BitOperations.TrailingZeroCount(bits);
                if (previous != FeatureBins.Missing && Gain(below, total) is var gain && gain > best.Gain)
                {
                    // With no missing value to learn from, one met later follows the heavier side.
                    best = (previous, bin, hasMissing || 2 * below.Weight < total.Weight, gain);
                }

                if (hasMissing && Gain(below + missing, total) is var gainWithMissing && gainWithMissing > best.Gain)
                {
                    best = (previous, bin, false, gainWithMissing);
                }

                below += bins[bin];
                bins[bin] = default;
                previous = bin;
            }

            occupied[word] = 0;
        }

        int lastLeftBin = best.Below == FeatureBins.Missing ? FeatureBins.Missing : (best.Below + best.Above) / 2;
        int shift = best.MissingRight ? 1 : 0;
        return (new Split((ushort)feature, (byte)(lastLeftBin - shift), (byte)shift), best.Gain);
    }
}
