using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Revising;

/// <param name="Years">The mapped cells of each year that has any.</param>
internal sealed record MappedTile(TileWork Work, IReadOnlyDictionary<int, MappedYear> Years);

/// <summary>
/// Maps a tile's years. A prediction is kept with the digests of the covariates that it came from, so it never needs
/// invalidating: it is used for as long as they match.
/// </summary>
internal sealed class Predictor(RunContext run)
{
    public MappedTile Predict(TileScope scope, TileWork work)
    {
        var years = new Dictionary<int, MappedYear>();
        if (!work.AffectsCarbon || scope.Model?.Model is not BiomassModel model)
        {
            return new MappedTile(work, years);
        }

        var state = new TileState(scope.View, run.Region, work.Tile);
        byte[] staticDigest = state.CovariateDigest(Unit.Static);
        int firstYear = run.Settings.Years.FirstYear;
        for (int year = firstYear; year <= scope.LastYear && model.CanMap(year, firstYear); year++)
        {
            byte[] annualDigest = state.CovariateDigest(year);
            if (annualDigest.Length > 0 || (!model.Layers.HasAnnual && staticDigest.Length > 0))
            {
                // Extending degradation is the one thing that reaches into another year, and only into the one before.
                bool looksBack = year > firstYear && model.LooksBack(year);
                byte[] digest = [.. staticDigest, 0, .. annualDigest, 0, .. looksBack ? state.CovariateDigest(year - 1) : []];
                years[year] = Map(model, state, work, year, looksBack, digest);
            }
        }

        return new MappedTile(work, years);
    }

    private MappedYear Map(BiomassModel model, TileState state, TileWork work, int year, bool looksBack, byte[] digest)
    {
        byte[] key = Keys.Prediction(model.Id, work.Tile, year);
        MappedYear? ReadIfCurrent(BinaryReader reader) => reader.ReadArray<byte>().SequenceEqual(digest) ? MappedYear.Read(reader) : null;
        if (run.State.Live.Get(key) is byte[] stored && BinaryArrays.FromBytes(stored, ReadIfCurrent) is MappedYear kept)
        {
            return kept;
        }

        MappedYear cells = model.Map(state.Covariates(year), looksBack ? state.Covariates(year - 1) : null);
        run.State.Write(batch => batch.Put(key, BinaryArrays.ToBytes(writer =>
        {
            writer.WriteArray(digest);
            cells.Write(writer);
        })));
        run.Report(new Predicted(work.Tile, year));
        return cells;
    }
}
