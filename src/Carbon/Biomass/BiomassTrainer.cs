using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Fits and scores the biomass model (Xu et al. 2021, "Biomass mapping").</summary>
public static class BiomassTrainer
{
    public static BiomassModel Train(TrainingSet samples, Grid grid, ModelSettings settings, int threads, CancellationToken cancellation)
    {
        Dataset data = samples.ToDataset(settings.CategoricalLayers);
        var options = new ForestOptions
        {
            Trees = settings.Trees,
            LeafRows = settings.LeafRows,
            FeatureShare = settings.FeatureShare,
            Seed = (ulong)settings.Seed,
            Threads = threads,
            Cancellation = cancellation,
        };
        double? fixedWeight = settings.BiasCorrection switch
        {
            BiasCorrection.On => 1,
            BiasCorrection.Off => 0,
            _ => null,
        };

        CrossValidation? HoldOut(Func<Cell, long> groupOf)
        {
            int[][] folds = Folds.Deal(Array.ConvertAll(samples.Digests, sample => groupOf(sample.Cell)), settings.Folds, options.Seed);
            return CrossValidation.Run(data, folds, options, withCorrection: fixedWeight != 0);
        }

        Scores? Score(CrossValidation? heldOut) =>
            heldOut is null ? null : Scores.Of(Array.ConvertAll(heldOut.Predictions(fixedWeight), BiomassModel.NotBelowZero), data.Targets);

        // Even random folds keep a cell's years together, or a remeasured cell would be predicted from itself.
        CrossValidation? byCell = HoldOut(grid.IdOf);
        CrossValidation? byBlock = HoldOut(cell => BlockOf(cell, grid, settings.BlockDegrees));
        double weight = fixedWeight ?? (byBlock ?? byCell)?.BestWeight() ?? 0;
        return new BiomassModel(samples.Layers, CorrectedForest.Train(data, options, weight), samples.Digests, Score(byCell), Score(byBlock));
    }

    private static long BlockOf(Cell cell, Grid grid, double blockDegrees)
    {
        long row = (long)((grid.CentreLat(cell.Row) + 90) / blockDegrees);
        long column = (long)((grid.CentreLon(cell.Column) + 180) / blockDegrees);
        return (row << 32) + column;
    }
}
