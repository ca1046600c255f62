using System.Collections.Concurrent;
using System.Text;
using RocksDbSharp;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Applying;

/// <summary>
/// Aggregates records on the grid. A unit is always summed afresh from its live records, in a fixed order:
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
        int[] sampledYears = years.Contains(Subject.Covariates) ? [.. state.SampledYears()] : [];
        foreach (int year in years[Subject.Covariates])
        {
            int[] affected = [.. sampledYears.Where(sampled => year == Unit.Static || year == sampled).Except(toEstimate)];
            (affected.Length > 0 && state.EverHad(KnownLayers.TreeCoverPct, year) ? toEstimate : toLabel).UnionWith(affected);
        }

        foreach (int year in years[Subject.Disturbance])
        {
            var unit = new Unit(Subject.Disturbance, tile, year);
            Patch[] patches = Records(unit, batch).Decode(groups: 1, _ => 0, RecordCodec.DecodePatch).FirstOrDefault().Records ?? [];
            DisturbedCell[] cells = TileDisturbance.Aggregate(patches, region, tile);
            batch.Set(Keys.Of(Space.Disturbance, tile, year), TileState.Encode(cells));
            batch.Set(Keys.Catalog(unit), patches.Length > 0 ? [] : null);
        }

        // These records are not summed. The catalog only says where there are any.
        foreach (Unit unit in
            from subject in (Subject[])[Subject.LandUse, Subject.Inventory]
            from year in years[subject]
            select new Unit(
                subject, tile, year))
        {
            batch.Set(Keys.Catalog(unit), Records(unit, batch).IsEmpty ? null : []);
        }

        foreach (int year in toEstimate.Union(toLabel))
        {
            Covariates covariates = state.Covariates(year);
            var unit = new Unit(Subject.Samples, tile, year);
            SampledCell[] cells = toEstimate.Contains(year) ? Estimate(unit, covariates, batch) : state.Samples(year);
            batch.Set(Keys.Of(Space.Samples, tile, year), TileState.Encode(cells));
            batch.Set(Keys.Catalog(unit), cells.Length > 0 ? [] : null);
            batch.Set(Keys.Of(Space.LabelledCells, tile, year), Label(cells, covariates, tile, year));
        }

        return toEstimate;
    }

    private TileRecords Records(Unit unit, WriteBatch batch)
    {
        var records = new TileRecords(view, unit);
        records.Tidy(batch);
        return records;
    }

    /// <summary>It also keeps the unit's visits, if an account may pair them.</summary>
    private SampledCell[] Estimate(Unit unit, Covariates covariates, WriteBatch batch)
    {
        List<SampledCell> cells = [];
        List<Visit> visits = [];
        foreach ((int index, BiomassObservation[] observations) in
            Records(unit, batch).Decode(region.CellsPerTile, CellOf, bytes => RecordCodec.DecodeSample(bytes, unit.Year)))
        {
            double coverPct = covariates.Value(KnownLayers.TreeCoverPct, index);
            Sample sample = CellSamples.Estimate(observations, double.IsNaN(coverPct) ? null : coverPct, run.Settings.Samples);
            cells.Add(new SampledCell(index, sample));
            visits.AddRange(
                run.Settings.Accounts.IsNearAnEnd(unit.Year) ? Visits.Of(region.CellOf(unit.Tile, index), observations, sample) : []);
        }

        batch.Set(Keys.Of(Space.Visits, unit.Tile, unit.Year), TileState.Encode(visits.ToArray()));
        return [.. cells];
    }

    private int CellOf(ReadOnlySpan<byte> sample)
    {
        Vertex place = RecordCodec.PlaceOfSample(sample);
        return region.IndexInTile(region.Grid.CellAt(place.Lat, place.Lon));
    }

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
