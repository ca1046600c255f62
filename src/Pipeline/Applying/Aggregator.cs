using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;
using RocksDbSharp;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>
/// Aggregates records on the grid. A unit is always summed afresh from its live records, in the order of their ids:
/// adding and subtracting would leave the history in the last bits.
/// </summary>
internal sealed class Aggregator(RunContext run)
{
    private readonly Region region = run.Region;
    private readonly StateView view = run.State.Live;
    private readonly byte[] fingerprint =
        Encoding.UTF8.GetBytes(Product.Version + SettingsWriter.Canonical(run.Settings, SettingScope.Model));

    /// <summary>Every unit, if the sums were made under other settings or by another release.</summary>
    public IEnumerable<Unit> OutdatedUnits() =>
        view.Get(Keys.Of(Space.AggregationFingerprint)).AsSpan().SequenceEqual(fingerprint) ? [] : view.Units();

    /// <returns>Further units that these have changed: the samples of cells whose tree cover is new.</returns>
    public IEnumerable<Unit> Aggregate(IEnumerable<Unit> units)
    {
        var further = new ConcurrentBag<Unit>();
        Parallel.ForEach(units.GroupBy(unit => unit.Tile), run.InParallel(run.Abort), tile => run.State.Write(batch =>
        {
            foreach (int year in AggregateTile(tile.Key, tile.ToLookup(unit => unit.Subject, unit => unit.Year), batch))
            {
                further.Add(new Unit(Subject.Samples, tile.Key, year));
            }
        }));
        run.State.Write(batch => batch.Put(Keys.Of(Space.AggregationFingerprint), fingerprint));
        return further;
    }

    /// <returns>The years whose samples were estimated.</returns>
    private HashSet<int> AggregateTile(Tile tile, ILookup<Subject, int> years, WriteBatch batch)
    {
        var state = new TileState(view, region, tile);
        HashSet<int> toEstimate = [.. years[Subject.Samples]];
        HashSet<int> toLabel = [];
        foreach (int year in years[Subject.Covariates])
        {
            byte[] bytes = view.Get(Keys.Of(Space.Sheet, tile, year))!;
            var sheet = CovariateSheet.FromBytes(bytes);
            string[] layers = [.. sheet.Planes(region.CellsPerTile).Keys];
            batch.Set(
                Keys.Catalog(new Unit(Subject.Covariates, tile, year)),
                layers.Length > 0 ? new SheetSummary(XxHash128.Hash(bytes), layers).ToBytes() : null);
            (sheet.EverHad(KnownLayers.TreeCoverPct) ? toEstimate : toLabel)
                .UnionWith(state.SampledYears().Where(sampled => year == Unit.Static || year == sampled));
        }

        foreach (int year in years[Subject.Disturbance])
        {
            IEnumerable<byte[]> records = state.Records(Subject.Disturbance, year);
            DisturbedCell[] cells = TileDisturbance.Aggregate(records.Select(RecordCodec.DecodePatch), region, tile);
            batch.Set(Keys.Of(Space.Disturbance, tile, year), TileState.Encode(cells));
            batch.Set(Keys.Catalog(new Unit(Subject.Disturbance, tile, year)), records.Any() ? [] : null);
        }

        foreach (int year in toEstimate.Union(toLabel))
        {
            Covariates covariates = state.Covariates(year);
            SampledCell[] cells = toEstimate.Contains(year) ? Estimate(state, year, covariates) : state.Samples(year);
            batch.Set(Keys.Of(Space.Samples, tile, year), TileState.Encode(cells));
            batch.Set(Keys.Catalog(new Unit(Subject.Samples, tile, year)), cells.Length > 0 ? [] : null);
            batch.Set(Keys.Of(Space.LabelledCells, tile, year), Label(cells, covariates, tile, year));
        }

        return toEstimate;
    }

    private SampledCell[] Estimate(TileState state, int year, Covariates covariates) =>
    [
        .. from bytes in state.Records(Subject.Samples, year)
           let sample = RecordCodec.DecodeSample(bytes, year)
           group sample by region.IndexInTile(region.Grid.CellAt(sample.Place.Lat, sample.Place.Lon)) into cell
           orderby cell.Key
           let coverPct = covariates.Value(KnownLayers.TreeCoverPct, cell.Key)
           select new SampledCell(
               cell.Key, CellSamples.Estimate([.. cell], double.IsNaN(coverPct) ? null : coverPct, run.Settings.Samples)),
    ];

    /// <summary>The tile's part of the training set, kept ready so that training reads no sheets.</summary>
    private byte[]? Label(SampledCell[] cells, Covariates covariates, Tile tile, int year)
    {
        SampledCell[] training = Array.FindAll(cells, cell => cell.Sample.TrainsModel);
        return training.Length == 0 ? null : BinaryArrays.ToBytes(new LabelledCells(
            year,
            Array.ConvertAll(training, cell => region.CellOf(tile, cell.Index)),
            Array.ConvertAll(training, cell => cell.Sample.AgbMgHa),
            covariates.Select(Array.ConvertAll(training, cell => cell.Index))).Write);
    }
}
