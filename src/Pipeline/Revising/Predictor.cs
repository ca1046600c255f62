using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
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
        bool opensAccount = work.AffectsAccount && run.Settings.Accounts.OpensWithStocks;
        if (!(work.AffectsCarbon || opensAccount) || scope.Model?.Model is not BiomassModel model)
        {
            return new MappedTile(work, years);
        }

        var state = new TileState(scope.View, run.Region, work.Tile);
        var unknown = new List<Job>();
        foreach (Job job in Jobs(model, state, work.Tile, scope.LastYear))
        {
            if (Recall(job) is MappedYear kept)
            {
                years[job.Year] = kept;
            }
            else
            {
                unknown.Add(job);
            }
        }

        foreach (Job[] jobs in unknown.Chunk(Math.Max(1, FeatureTable.BatchRows / run.Region.CellsPerTile)))
        {
            var sheets = new TileYears(state);
            YearCovariates[] covariates =
                Array.ConvertAll(jobs, job => new YearCovariates(sheets[job.Year], Array.ConvertAll(job.Earlier, year => sheets[year])));
            MappedYear[] maps = model.Map(covariates, index => run.Region.Grid.CentreLat(run.Region.CellOf(work.Tile, index).Row));
            foreach ((Job job, MappedYear cells) in jobs.Zip(maps))
            {
                years[job.Year] = cells;
                Keep(job, cells);
                run.Report(new Predicted(work.Tile, job.Year, cells.Undefined));
            }
        }

        return new MappedTile(work, years);
    }

    private IEnumerable<Job> Jobs(BiomassModel model, TileState state, Tile tile, int lastYear)
    {
        byte[] staticDigest = state.CovariateDigest(Unit.Static);
        int firstYear = run.Settings.Years.FirstYear;
        for (int year = firstYear; year <= lastYear && model.CanMap(year, firstYear); year++)
        {
            byte[] annualDigest = state.CovariateDigest(year);
            if (annualDigest.Length > 0 || (!model.Layers.HasAnnual && staticDigest.Length > 0))
            {
                int[] earlier = [.. Enumerable.Range(1, Math.Min(model.YearsBack(year), year - firstYear)).Select(back => year - back)];
                byte[] digest =
                    [.. staticDigest, 0, .. annualDigest, .. earlier.SelectMany(before => state.CovariateDigest(before).Prepend((byte)0))];
                yield return new Job(year, earlier, Keys.Prediction(model.Id, tile, year), digest);
            }
        }
    }

    private MappedYear? Recall(Job job) => run.State.Live.Get(job.Key) is byte[] stored
        ? BinaryArrays.FromBytes(stored, reader => reader.ReadArray<byte>().SequenceEqual(job.Digest) ? MappedYear.Read(reader) : null)
        : null;

    private void Keep(Job job, MappedYear cells)
    {
        using var stream = new MemoryStream(capacity: (16 * cells.Cells.Length) + (2 * cells.Departures.Length));
        using var writer = new BinaryWriter(stream);
        writer.WriteArray(job.Digest);
        cells.Write(writer);
        run.State.Cache(job.Key, stream.GetBuffer().AsSpan(0, (int)stream.Length));
    }

    /// <param name="Digest">Of all the covariates that the year's prediction comes from.</param>
    private sealed record Job(int Year, int[] Earlier, byte[] Key, byte[] Digest);
}
