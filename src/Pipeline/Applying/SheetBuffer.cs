using System.Buffers;
using System.IO.Hashing;
using RocksDbSharp;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>The covariate sheets that have been met since the last write.</summary>
internal sealed class SheetBuffer(StateView stored, int cellsPerTile)
{
    private readonly Dictionary<Unit, CovariateSheet> sheets = [];
    private readonly HashSet<Unit> changed = [];

    /// <summary>An estimate of the memory that this takes.</summary>
    public long Bytes { get; private set; }

    /// <summary>How many more ties there are than at the last write.</summary>
    public long NewTies => sheets.Values.Sum(sheet => sheet.NewTies);

    public IEnumerable<Unit> ChangedUnits => changed;

    /// <param name="apply">Says how many of its records were news.</param>
    /// <returns>That number.</returns>
    public int Change(Unit unit, Func<CovariateSheet, int> apply)
    {
        if (sheets.TryGetValue(unit, out CovariateSheet? sheet))
        {
            Bytes -= sheet.Bytes;
        }
        else
        {
            sheet = sheets[unit] = stored.Get(KeyOf(unit), packed => new CovariateSheet(packed, cellsPerTile)) ?? new(cellsPerTile);
        }

        int news = apply(sheet);
        Bytes += sheet.Bytes;
        if (news > 0)
        {
            changed.Add(unit);
        }

        return news;
    }

    /// <summary>Leaves the buffer empty.</summary>
    public void MoveTo(WriteBatch batch, ArrayBufferWriter<byte> scratch)
    {
        foreach (Unit unit in changed)
        {
            scratch.ResetWrittenCount();
            sheets[unit].Pack(scratch);
            batch.Put(KeyOf(unit), scratch.WrittenSpan);
            var summary = new SheetSummary(XxHash128.Hash(scratch.WrittenSpan), [.. sheets[unit].LayersWithValues]);
            batch.Set(Keys.Catalog(unit), summary.Layers.Length > 0 ? summary.ToBytes() : null);
        }

        sheets.Clear();
        changed.Clear();
        Bytes = 0;
    }

    private static byte[] KeyOf(Unit unit) => Keys.Of(Space.Sheet, unit.Tile, unit.Year);
}
