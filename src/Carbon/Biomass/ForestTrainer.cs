using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Applicability;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Fits and scores the forest (Xu et al. 2021, "Biomass mapping").</summary>
public sealed class ForestTrainer(Settings settings, CancellationToken cancellation)
{
    /// <summary>Halves of fewer blocks than this are too few and too unequal, so cells are halved instead.</summary>
    private const int BlocksToHalve = 8;

    /// <summary>A fold of fewer blocks or cells than this cannot stand for the others.</summary>
    private const int GroupsToSample = 10;

    private readonly Grid grid = settings.Grid.Cells;
    private readonly ModelSettings model = settings.Model;

    private readonly ForestOptions options = new()
    {
        Trees = settings.Model.Trees,
        LeafRows = settings.Model.LeafRows,
        FeatureShare = settings.Model.FeatureShare,
        Seed = (ulong)settings.Model.Seed,
        Threads = settings.Run.EffectiveThreads,
        Cancellation = cancellation,
    };

    /// <summary>Called between the validation and the fit.</summary>
    public Action OnValidated { get; init; } = () => { };

    private double? FixedWeight => model.BiasCorrection switch
    {
        BiasCorrection.On => 1,
        BiasCorrection.Off => 0,
        _ => null,
    };

    /// <param name="map">Read only if gaps are filled or degradation is extended.</param>
    /// <param name="degradedYears">The years that have any record of degradation. Read only if it is extended.</param>
    public ForestModel Train(TrainingSet samples, Lazy<MapSample[]> map, IEnumerable<int> degradedYears)
    {
        GapFiller? filler = settings.GapFilling.Enabled ? GapFiller.Train(samples.Layers, map.Value, model.Seed, cancellation) : null;
        Dataset data = samples.ToDataset(model.CategoricalLayers, filler);

        // Even random folds keep a cell's years together, or a remeasured cell would be predicted from itself.
        long[] cells = Array.ConvertAll(samples.Digests, sample => grid.IdOf(sample.Cell));
        long[] blocks = Array.ConvertAll(samples.Digests, sample => BlockOf(sample.Cell));

        // Most cells of the map are far from any sample, so the blocks are the fairer test, and the errors are modelled on them.
        CrossValidation? byBlock = HoldOut(data, blocks, withCorrection: FixedWeight != 0);
        CrossValidation? byCell = HoldOut(data, cells, withCorrection: (FixedWeight ?? byBlock?.BestWeight()) != 0);
        CrossValidation? fairest = byBlock ?? byCell;
        (HeldOutSamples? randomFolds, HeldOutSamples? spatialBlocks) = (Keep(byCell, fairest), Keep(byBlock, fairest));
        double weight = FixedWeight ?? fairest?.BestWeight() ?? 0;
        OnValidated();

        LittleBags? replicates = fairest is null || !settings.Uncertainty.Enabled ? null : Replicate(data, blocks, cells);
        return new ForestModel(samples.Layers, samples.Digests, CorrectedForest.Train(data, options, weight))
        {
            Replicates = replicates,
            RandomFolds = randomFolds,
            SpatialBlocks = spatialBlocks,
            Errors = fairest is null || replicates is null ? null : ErrorModel.Fit(
                Array.ConvertAll(fairest.Rows, row => samples.Digests[row]),
                fairest.Observed,
                Predictions(fairest),
                replicates,
                settings),
            Applicability = fairest is null ? null : ApplicabilityArea.Fit(
                data.Features, fairest.Importance, Folds.Deal(byBlock is null ? cells : blocks, model.Folds, options.Seed)),
            GapFiller = filler,
            Degradation = settings.ExtendsDegradation
                ? DegradationExtension.Train(samples.Layers, map.Value, [.. degradedYears], model.Seed)
                : null,
        };
    }

    private double[] Predictions(CrossValidation folds) => ForestModel.NotBelowZero(folds.Predictions(FixedWeight));

    private CrossValidation? HoldOut(Dataset data, long[] groups, bool withCorrection)
    {
        int[][] folds = Folds.Deal(groups, model.Folds, options.Seed);
        return data.Rows > model.FullValidationSamples && folds[0].DistinctBy(row => groups[row]).Count() >= GroupsToSample
            ? CrossValidation.RunOnSample(data, folds, options, withCorrection)
            : CrossValidation.Run(data, folds, options, withCorrection);
    }

    /// <param name="fairest">The test whose errors give the SDs.</param>
    private HeldOutSamples? Keep(CrossValidation? test, CrossValidation? fairest)
    {
        if (test is null)
        {
            return null;
        }

        double[] predicted = Predictions(test);
        double[] sds = settings.Uncertainty.Enabled ? fairest!.CrossFittedSds(Predictions(fairest), test.Rows, predicted) : [];
        return new HeldOutSamples(test.Observed, predicted, sds, test.Importance);
    }

    private LittleBags Replicate(Dataset data, long[] blocks, long[] cells) => LittleBags.Train(
        data,
        blocks.Distinct().Count() >= BlocksToHalve ? blocks : cells,
        settings.Uncertainty.Replicates,
        options with { Trees = settings.Uncertainty.TreesPerReplicate });

    private long BlockOf(Cell cell)
    {
        long row = (long)((grid.CentreLat(cell.Row) + 90) / model.BlockDegrees);
        long column = (long)((grid.CentreLon(cell.Column) + 180) / model.BlockDegrees);
        return (row << 32) + column;
    }
}
