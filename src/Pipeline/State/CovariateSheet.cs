using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Pipeline.State;

/// <summary>
/// The covariates of one tile and year, as a plane of winning values for each layer. Nearly every cell has heard from one partition,
/// which has withdrawn nothing, and then the planes say all that there is to know. Any other cell also keeps its <see cref="CellClaims"/>.
/// </summary>
internal sealed class CovariateSheet
{
    private const int Nobody = -1;
    private const int SeeClaims = -2;

    private readonly OrderedDictionary<string, Plane> planes = [];
    private readonly Dictionary<int, CellClaims> claims = [];

    // For each cell, the one partition that has spoken of it.
    private readonly int[] owners;
    private long claimCount;

    public CovariateSheet(int cells) => owners = [.. Enumerable.Repeat(Nobody, cells)];

    public CovariateSheet(ReadOnlySpan<byte> packed, int cells)
    {
        var reader = new Unpacker(packed);
        for (int layers = reader.Read<int>(); layers > 0; layers--)
        {
            planes.Add(Encoding.UTF8.GetString(reader.Piece()), Plane.Unpack(ref reader, cells));
        }

        owners = reader.Repeating<int>(cells)!;
        while (reader.HasMore)
        {
            CellClaims cell = claims[reader.Read<int>()] = new CellClaims([.. MemoryMarshal.Cast<byte, Claim>(reader.Piece())]);
            claimCount += cell.All.Length;
        }
    }

    /// <summary>An estimate of the memory that the sheet takes.</summary>
    public long Bytes => ((planes.Count + 1L) * owners.Length * sizeof(double)) + (2 * claimCount * Unsafe.SizeOf<Claim>());

    /// <summary>How many more ties it has than when it was unpacked.</summary>
    public long NewTies { get; private set; }

    public IEnumerable<string> LayersWithValues => planes.Where(plane => plane.Value.HasValues).Select(plane => plane.Key);

    /// <summary>Reads no more of a packed sheet than its winning values. They are null for a layer that no longer has any.</summary>
    public static (string Layer, double[]? Values)[] UnpackPlanes(ReadOnlySpan<byte> packed, int cells)
    {
        var reader = new Unpacker(packed);
        var layers = new (string, double[]?)[reader.Read<int>()];
        for (int layer = 0; layer < layers.Length; layer++)
        {
            layers[layer] = (Encoding.UTF8.GetString(reader.Piece()), Plane.UnpackValues(ref reader, cells));
        }

        return layers;
    }

    public void Pack(ArrayBufferWriter<byte> writer)
    {
        writer.Pack(planes.Count);
        foreach ((string layer, Plane plane) in planes)
        {
            writer.PackPiece(Encoding.UTF8.GetBytes(layer));
            plane.Pack(writer);
        }

        writer.PackRepeating<int>(owners);
        foreach ((int cell, CellClaims known) in claims)
        {
            writer.Pack(cell);
            writer.PackPiece(MemoryMarshal.AsBytes(known.All));
        }
    }

    /// <param name="cell">The cell's place in the tile.</param>
    /// <param name="values">Null withdraws every layer.</param>
    /// <returns>False if the partition had already said the same.</returns>
    public bool Apply(int cell, int partition, long revision, IReadOnlyList<LayerValue>? values)
    {
        if (values is null || values.Any(value => value.Value is null) || !TryOwn(cell, partition))
        {
            return ApplyClaims(cell, partition, revision, values);
        }

        bool isNews = false;
        foreach ((string layer, double? value) in values)
        {
            isNews |= PlaneOf(layer).Set(cell, value!.Value, revision);
        }

        return isNews;
    }

    /// <param name="cells">The place in the tile of each row's cell.</param>
    /// <returns>How many of the rows were news.</returns>
    public int Apply(ReadOnlySpan<int> cells, int partition, CovariateRows rows)
    {
        (_, _, long[] revisions, string[] layers, double[][] values) = rows.Columns;
        Plane[] targets = Array.ConvertAll(layers, PlaneOf);
        int news = 0;
        for (int row = rows.Start; row < rows.End; row++)
        {
            int cell = cells[row - rows.Start];
            bool isNews = TryOwn(cell, partition)
                ? SetRow(targets, cell, revisions[row], values, row)
                : ApplyClaims(cell, partition, revisions[row], rows.Columns.ValuesOf(row));
            news += isNews ? 1 : 0;
        }

        return news;
    }

    private static bool SetRow(Plane[] targets, int cell, long revision, double[][] values, int row)
    {
        bool isNews = false;
        for (int layer = 0; layer < targets.Length; layer++)
        {
            double value = values[layer][row];
            isNews |= !double.IsNaN(value) && targets[layer].Set(cell, value, revision);
        }

        return isNews;
    }

    private bool TryOwn(int cell, int partition)
    {
        if (owners[cell] == Nobody)
        {
            owners[cell] = partition;
        }

        return owners[cell] == partition;
    }

    private bool ApplyClaims(int cell, int partition, long revision, IReadOnlyList<LayerValue>? values)
    {
        CellClaims known = ClaimsOf(cell);
        (int claimsBefore, int tiesBefore) = (known.All.Length, known.Ties);
        bool isNews = values is null && known.WithdrawAll(partition, revision);
        foreach ((string layer, double? value) in values ?? [])
        {
            isNews |= known.Set(new Claim(IndexOf(layer), partition, revision, value ?? double.NaN));
        }

        claimCount += known.All.Length - claimsBefore;
        NewTies += known.Ties - tiesBefore;
        ShowWinners(cell, known);
        return isNews;
    }

    private CellClaims ClaimsOf(int cell)
    {
        if (owners[cell] != SeeClaims)
        {
            claims[cell] = new CellClaims(
            [
                .. from plane in planes.Values.Index()
                   where !double.IsNaN(plane.Item.Values[cell])
                   select new Claim(plane.Index, owners[cell], plane.Item.RevisionOf(cell), plane.Item.Values[cell]),
            ]);
            owners[cell] = SeeClaims;
            claimCount += claims[cell].All.Length;
        }

        return claims[cell];
    }

    private void ShowWinners(int cell, CellClaims known)
    {
        foreach (Plane plane in planes.Values)
        {
            plane.Values[cell] = double.NaN;
        }

        foreach (Claim winner in known.Winners)
        {
            planes.GetAt(winner.Layer).Value.Values[cell] = winner.Value;
        }
    }

    private Plane PlaneOf(string layer) => planes.GetAt(IndexOf(layer)).Value;

    private int IndexOf(string layer)
    {
        if (!planes.TryGetValue(layer, out _, out int index))
        {
            planes.TryAdd(layer, Plane.Empty(owners.Length), out index);
        }

        return index;
    }
}
