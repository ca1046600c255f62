using System.Runtime.InteropServices;

namespace StreamCarbon.Pipeline.State;

/// <param name="Layer">Its place in the sheet.</param>
/// <param name="Value">NaN withdraws the layer.</param>
internal readonly record struct Claim(int Layer, int Partition, long Revision, double Value);

/// <summary>
/// What the partitions have said of one cell's covariates. A layer follows the rule of <see cref="RecordVersions"/>: each partition's
/// latest claim is kept, and the highest revision wins, then the highest partition.
/// </summary>
internal sealed class CellClaims(List<Claim> claims)
{
    /// <summary>The layer of a claim that withdraws a whole cell. It speaks for each layer that its partition has not set since.</summary>
    private const int EveryLayer = -1;

    public ReadOnlySpan<Claim> All => CollectionsMarshal.AsSpan(claims);

    /// <summary>The layers whose winner won only by its partition's number.</summary>
    public int Ties => HasRivals
        ? Contests().Count(rivals => rivals.Any(rival => rival.Revision == rivals[^1].Revision && !rival.Value.Equals(rivals[^1].Value)))
        : 0;

    /// <summary>The winning claims that give a value.</summary>
    public IEnumerable<Claim> Winners =>
        (HasRivals ? Contests().Select(rivals => rivals[^1]) : claims).Where(winner => !double.IsNaN(winner.Value));

    private bool HasRivals => claims.Exists(claim => claim.Partition != claims[0].Partition);

    /// <returns>False if the partition had already said the same.</returns>
    public bool Set(Claim claim)
    {
        foreach (ref Claim known in CollectionsMarshal.AsSpan(claims))
        {
            if (known.Layer == claim.Layer && known.Partition == claim.Partition)
            {
                bool isNews = known != claim;
                known = claim;
                return isNews;
            }
        }

        claims.Add(claim);
        return true;
    }

    /// <inheritdoc cref="Set"/>
    public bool WithdrawAll(int partition, long revision)
    {
        int withdrawn = claims.RemoveAll(claim => claim.Partition == partition && claim.Layer != EveryLayer);
        return Set(new Claim(EveryLayer, partition, revision, double.NaN)) || withdrawn > 0;
    }

    /// <summary>For each layer, the claim of each partition, with the winner last.</summary>
    private IEnumerable<Claim[]> Contests() =>
        from layer in claims.Select(claim => claim.Layer).Distinct()
        where layer != EveryLayer
        select claims
            .Where(claim => claim.Layer == layer)
            .UnionBy(claims.Where(claim => claim.Layer == EveryLayer), claim => claim.Partition)
            .OrderBy(claim => (claim.Revision, claim.Partition))
            .ToArray();
}
