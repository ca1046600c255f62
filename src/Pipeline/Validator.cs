using System.Data.Common;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Samples;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.Provinces;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Pipeline;

/// <summary>The map beside independent data, a cell and year at a time.</summary>
/// <param name="OffTheMap">Cells of the reference for which the map has no stock in that year.</param>
/// <param name="TrainedOn">Compared cells that also trained the model, in any year, and so are not independent of it.</param>
/// <param name="Carried">Compared cells whose stock was carried from an earlier year.</param>
public sealed record Comparison(Accuracy Accuracy, int OffTheMap, int TrainedOn, int Carried);

/// <summary>Judges a commit's model. It only reads, so it works beside a run.</summary>
public sealed class Validator
{
    /// <summary>Importance predicts each of these once for every layer.</summary>
    private const int ImportanceCells = 5000;

    private readonly ProjectFolder project;
    private readonly Commit commit;
    private readonly BiomassModel model;

    public Validator(ProjectFolder project, Commit commit)
    {
        this.project = project;
        this.commit = commit;
        var archive = new Archive(new OutputFolder(project));
        Settings = archive.ReadSettings(commit.Settings);
        model = BiomassModel.FromBytes(archive.ReadModel(commit.Model!.Id));
    }

    /// <summary>The commit's.</summary>
    public Settings Settings { get; }

    public Accuracy? RandomFolds => AccuracyOf(model.RandomFolds);

    public Accuracy? SpatialBlocks => AccuracyOf(model.SpatialBlocks);

    /// <param name="reference">Plots, or covariate records whose one layer is biomass.</param>
    public Comparison Compare(IEnumerable<Change> reference, CancellationToken cancellation)
    {
        Dictionary<(Cell Cell, int Year), double> observed = CellMeans(reference);
        var matches = new List<Match>();
        string years = string.Join(',', observed.Keys.Select(key => key.Year).Append(0).Distinct());
        string sql = $"SELECT cell_id, year, agb_mg_ha, agb_sd_mg_ha, basis FROM stocks WHERE year IN ({years}) ORDER BY 1, 2";
        CommitQuery.Run(new OutputFolder(project), commit.Number, sql, rows => matches.AddRange(Matches(rows, observed)), cancellation);
        if (matches.Count == 0)
        {
            throw new InputException(
                $"None of the reference's {observed.Count:N0} cells and years has a stock. "
                + $"The map is of {Settings.Years.FirstYear} to {commit.LastYear}.");
        }

        var samples = new HeldOutSamples(
            [.. matches.Select(match => match.Observed)],
            [.. matches.Select(match => match.Predicted)],
            [.. matches.Select(match => match.Sd).OfType<double>()],
            StateStore.Peek(project.State, Settings, view => Importance(view, matches)) ?? []);
        HashSet<Cell> trained = [.. model.TrainingCells];
        return new Comparison(
            AccuracyOf(samples)!,
            observed.Count - matches.Count,
            matches.Count(match => trained.Contains(match.Cell)),
            matches.Count(match => match.IsCarried));
    }

    /// <param name="reference">Null for the records of the inventory topic.</param>
    public InventoryComparison CompareInventory(IEnumerable<Change>? reference, CancellationToken cancellation) =>
        new ProvinceQueries(project, commit).Compare(
            reference?.OfType<RecordChange>()
                .GroupBy(change => change.Id)
                .Select(id => id.Last().Observation).OfType<InventoryRecord>()
                .ToArray(),
            cancellation);

    private Accuracy? AccuracyOf(HeldOutSamples? samples) => samples is null ? null : Accuracy.Of(samples, model.Layers.All);

    private Dictionary<(Cell Cell, int Year), double> CellMeans(IEnumerable<Change> reference)
    {
        var plots = new Dictionary<string, BiomassObservation?>();
        var pixels = new Dictionary<(Cell, int), double>();
        foreach (Change change in reference)
        {
            if (change is RecordChange plot)
            {
                plots[plot.Id] = plot.Observation as BiomassObservation;
            }
            else if (change is CovariateChange { Values: [{ Value: double agbMgHa }] } cell)
            {
                pixels[(cell.Cell, cell.Year ?? throw new InputException("Say which year the raster is of, with --year."))] = agbMgHa >= 0
                    ? agbMgHa
                    : throw new InputException("The raster has biomass below zero. If that marks missing data, pass it as --nodata.");
            }
        }

        return plots.Values.OfType<BiomassObservation>()
            .GroupBy(plot => (Settings.Grid.Cells.CellAt(plot.Place.Lat, plot.Place.Lon), plot.Year))
            .ToDictionary(cell => cell.Key, cell => CellSamples.Estimate([.. cell], null, Settings.Samples).AgbMgHa)
            .Concat(pixels)
            .ToDictionary();
    }

    private IEnumerable<Match> Matches(DbDataReader stocks, Dictionary<(Cell Cell, int Year), double> observed)
    {
        while (stocks.Read())
        {
            (Cell cell, int year) = (Settings.Grid.Cells.CellWithId(stocks.GetInt64(0))!.Value, (int)stocks.GetInt64(1));
            if (observed.TryGetValue((cell, year), out double agbMgHa))
            {
                yield return new Match(
                    cell,
                    year,
                    agbMgHa,
                    stocks.GetDouble(2),
                    stocks.IsDBNull(3) ? null : stocks.GetDouble(3),
                    stocks.GetString(4) == "carried");
            }
        }
    }

    private double[] Importance(StateView view, List<Match> matches)
    {
        Region region = Settings.Grid.ToRegion();
        IEnumerable<LabelledCells> parts =
            from index in Learning.SeededRandom.Choose(matches.Count, ImportanceCells, seed: 0)
            group matches[index] by (Tile: region.TileOf(matches[index].Cell), matches[index].Year) into part
            select new LabelledCells(
                part.Key.Year,
                [.. part.Select(match => match.Cell)],
                [.. part.Select(match => match.Observed)],
                new TileState(view, region, part.Key.Tile)
                    .Covariates(part.Key.Year)
                    .Select([.. part.Select(match => region.IndexInTile(match.Cell))]));
        return new TrainingSet(parts, model.Layers) is { Count: > 1 } samples && model is ForestModel forest
            ? forest.ImportanceOn(samples)
            : [];
    }

    private sealed record Match(Cell Cell, int Year, double Observed, double Predicted, double? Sd, bool IsCarried);
}
