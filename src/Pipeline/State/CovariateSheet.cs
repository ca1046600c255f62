using System.Runtime.InteropServices;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>
/// The covariates of one tile and year. A cell's layer follows the rule of <see cref="RecordVersions"/>: each partition's
/// latest claim is kept, and the highest revision wins, then the highest partition.
/// </summary>
internal sealed class CovariateSheet
{
    /// <summary>The layer of a claim that withdraws a whole cell. It speaks for each layer that its partition has not set since.</summary>
    private const int EveryLayer = -1;

    private readonly OrderedDictionary<string, int> layers = [];
    private readonly Dictionary<int, List<Claim>> cells = [];

    /// <summary>A measure of the memory that the sheet takes.</summary>
    public int Claims { get; private set; }

    public static CovariateSheet FromBytes(byte[]? bytes)
    {
        var sheet = new CovariateSheet();
        if (bytes is not null)
        {
            using var reader = new BinaryReader(new MemoryStream(bytes));
            Array.ForEach(reader.ReadList(reader.ReadString), layer => sheet.IndexOf(layer));
            foreach ((int cell, Claim[] claims) in reader.ReadList(() => (reader.ReadInt32(), reader.ReadArray<Claim>())))
            {
                sheet.cells[cell] = [.. claims];
                sheet.Claims += claims.Length;
            }
        }

        return sheet;
    }

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.WriteList(layers, layer => writer.Write(layer.Key));
        writer.WriteList(cells, cell =>
        {
            writer.Write(cell.Key);
            writer.WriteArray(cell.Value.ToArray());
        });
    });

    /// <summary>True even if the layer has since been withdrawn.</summary>
    public bool EverHad(string layer) => layers.ContainsKey(layer);

    /// <param name="cell">The cell's place in the tile.</param>
    /// <returns>False if the partition had already said the same.</returns>
    public bool Apply(int cell, int partition, CovariateChange change)
    {
        List<Claim> claims = CollectionsMarshal.GetValueRefOrAddDefault(cells, cell, out _) ??= [];
        Claims -= claims.Count;
        claims.EnsureCapacity(change.Values?.Count ?? 1);
        bool isNews = change.Values is null && Withdraw(claims, partition, change.Revision);
        foreach ((string layer, double? value) in change.Values ?? [])
        {
            isNews |= Set(claims, new Claim(IndexOf(layer), partition, change.Revision, value ?? double.NaN));
        }

        Claims += claims.Count;
        return isNews;
    }

    /// <summary>The layers of a cell whose winner won only by its partition's number.</summary>
    public int TiesIn(int cell) => cells.TryGetValue(cell, out List<Claim>? claims) && HasRivals(claims)
        ? Contests(claims)
        .Count(rivals => rivals.Any(rival => rival.Revision == rivals[^1].Revision && !rival.Value.Equals(rivals[^1].Value)))
        : 0;

    /// <summary>The winning values of each layer that has any. NaN is missing.</summary>
    public Dictionary<string, double[]> Planes(int cellsPerTile)
    {
        double[]?[] planes = new double[layers.Count][];
        foreach ((int cell, List<Claim> claims) in cells)
        {
            foreach (Claim winner in HasRivals(claims) ? [.. Contests(claims).Select(rivals => rivals[^1])] : claims)
            {
                if (!double.IsNaN(winner.Value))
                {
                    (planes[winner.Layer] ??= [.. Enumerable.Repeat(double.NaN, cellsPerTile)])[cell] = winner.Value;
                }
            }
        }

        return layers.Where(layer => planes[layer.Value] is not null).ToDictionary(layer => layer.Key, layer => planes[layer.Value]!);
    }

    private static bool Withdraw(List<Claim> claims, int partition, long revision)
    {
        int withdrawn = claims.RemoveAll(claim => claim.Partition == partition && claim.Layer != EveryLayer);
        return Set(claims, new Claim(EveryLayer, partition, revision, double.NaN)) || withdrawn > 0;
    }

    private static bool Set(List<Claim> claims, Claim claim)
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

    private static bool HasRivals(List<Claim> claims)
    {
        foreach (Claim claim in claims)
        {
            if (claim.Partition != claims[0].Partition)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>For each layer, the claim of each partition, with the winner last.</summary>
    private static IEnumerable<Claim[]> Contests(List<Claim> claims) =>
        from layer in claims.Select(claim => claim.Layer).Distinct()
        where layer != EveryLayer
        select claims
            .Where(claim => claim.Layer == layer)
            .UnionBy(claims.Where(claim => claim.Layer == EveryLayer), claim => claim.Partition)
            .OrderBy(claim => (claim.Revision, claim.Partition))
            .ToArray();

    private int IndexOf(string layer) => layers.TryAdd(layer, layers.Count, out int index) ? layers.Count - 1 : index;

    /// <param name="Value">NaN withdraws the layer.</param>
    private readonly record struct Claim(int Layer, int Partition, long Revision, double Value);
}
