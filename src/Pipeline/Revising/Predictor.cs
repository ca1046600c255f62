using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Revising;

/// <param name="Years">The mapped cells of each year that has any.</param>
internal sealed record MappedTile(TileWork Work, IReadOnlyDictionary<int, MappedCell[]> Years);

/// <summary>
/// Maps a tile's years. A prediction is kept with the digests of the covariates that it came from, so it never needs
/// invalidating: it is used for as long as they match.
/// </summary>
internal sealed class Predictor(RunContext run)
{
    public MappedTile Predict(TileScope scope, TileWork work)
    {
        var years = new Dictionary<int, MappedCell[]>();
        if (!work.AffectsCarbon || scope.Model?.Model is not BiomassModel model)
        {
            return new MappedTile(work, years);
        }

        var state = new TileState(scope.View, run.Region, work.Tile);
        byte[] staticDigest = state.CovariateDigest(Unit.Static);
        int firstYear = run.Settings.Years.FirstYear;
        bool isAnnual = model.Layers.Any(layer => layer.IsAnnual);
        for (int year = firstYear; year <= scope.LastYear && model.CanMap(year, firstYear); year++)
        {
            byte[] annualDigest = state.CovariateDigest(year);
            if (annualDigest.Length > 0 || (!isAnnual && staticDigest.Length > 0))
            {
                years[year] = Map(model, state, work, year, digest: [.. staticDigest, 0, .. annualDigest]);
            }
        }

        return new MappedTile(work, years);
    }

    private MappedCell[] Map(BiomassModel model, TileState state, TileWork work, int year, byte[] digest)
    {
        byte[] key = Keys.Prediction(model.Id, work.Tile, year);
        MappedCell[]? ReadIfCurrent(BinaryReader reader) => reader.ReadArray<byte>().SequenceEqual(digest) ? reader.ReadArray<MappedCell>() : null;
        if (run.State.Live.Get(key) is byte[] stored && BinaryArrays.FromBytes(stored, ReadIfCurrent) is MappedCell[] kept)
        {
            return kept;
        }

        MappedCell[] cells = model.Map(state.Covariates(year));
        run.State.Write(batch => batch.Put(key, BinaryArrays.ToBytes(writer =>
        {
            writer.WriteArray(digest);
            writer.WriteArray(cells);
        })));
        run.Report(new Predicted(work.Tile, year));
        return cells;
    }
}
