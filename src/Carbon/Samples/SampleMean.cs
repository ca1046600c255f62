using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Samples;

/// <summary>The mean of one kind of observation in a cell.</summary>
/// <param name="Variance">Of the mean. Null if the observations cannot show it.</param>
/// <param name="VarianceOfOne">Of a single observation.</param>
internal readonly record struct SampleMean(int Count, double Mean, double? Variance, double? VarianceOfOne)
{
    /// <summary>
    /// The spread of the values already holds their measurement error, so stated SDs are a floor and not a further term.
    /// Equal values, as on bare ground, do not prove that the cell is even, so a variance of zero counts as unknown.
    /// </summary>
    public static SampleMean Of(BiomassObservation[] members)
    {
        if (members.Length == 0)
        {
            return default;
        }

        double mean = members.Average(member => member.AgbMgHa);
        double? stated = members.Average(member => member.AgbSdMgHa * member.AgbSdMgHa);
        if (members.Length == 1)
        {
            return new SampleMean(1, mean, Shown(stated), Shown(stated));
        }

        double? variance = VarianceByTrack(members, mean) is double sampled ? Math.Max(sampled, stated / members.Length ?? 0) : null;
        double spread = members.Select(member => member.AgbMgHa).Variance();
        return new SampleMean(members.Length, mean, Shown(variance), Shown(Math.Max(spread, stated ?? 0)));
    }

    public SampleMean Scale(double factor) =>
        new(Count, Mean * factor, Shown(Variance * factor * factor), Shown(VarianceOfOne * factor * factor));

    /// <summary>Anything less is the rounding of a mean.</summary>
    private static double? Shown(double? variance) => variance > 1e-12 ? variance : null;

    /// <summary>
    /// Footprints along a track resemble each other, so a track is one cluster, as in GEDI L4B, and one track gives no variance.
    /// An observation with no track is a cluster of its own, and with only those this is the usual s^2 / n.
    /// </summary>
    private static double? VarianceByTrack(BiomassObservation[] members, double mean)
    {
        var excesses = new List<double>(members.Length);
        var clusterOfTrack = new Dictionary<string, int>();
        foreach (BiomassObservation member in members)
        {
            double excess = (member.AgbMgHa - mean) / members.Length;
            if (member.Track is null || clusterOfTrack.TryAdd(member.Track, excesses.Count))
            {
                excesses.Add(excess);
            }
            else
            {
                excesses[clusterOfTrack[member.Track]] += excess;
            }
        }

        return excesses.Count > 1 ? excesses.Sum(excess => excess * excess) * excesses.Count / (excesses.Count - 1) : null;
    }
}
