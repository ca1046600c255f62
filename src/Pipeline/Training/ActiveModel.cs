using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Learning.Validation;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Training;

/// <summary>A model with its pedigree. A stored one is read only when something needs it.</summary>
internal sealed class ActiveModel(ModelRecord record, Lazy<BiomassModel> model)
{
    public ModelRecord Record => record;

    public BiomassModel Model => model.Value;

    public static ActiveModel Stored(ModelRecord record, Archive archive) =>
        new(record, new Lazy<BiomassModel>(() => BiomassModel.FromBytes(archive.ReadModel(record.Id))));

    /// <param name="position">Where the topics stood for these samples.</param>
    public static ActiveModel Train(RunContext run, TrainingSet samples, StreamPosition position, RetrainReason reason, CancellationToken cancellation)
    {
        BiomassModel model = BiomassTrainer.Train(samples, run.Region.Grid, run.Settings.Model, run.Threads, cancellation);
        var record = new ModelRecord
        {
            Id = model.Id,
            Reason = reason,
            TrainedAt = run.Options.Clock.GetUtcNow(),
            Settings = Archive.HashOf(run.Settings),
            Offsets = position.Offsets,
            Samples = model.Samples,
            StaticLayers = [.. model.Layers.Where(layer => !layer.IsAnnual).Select(layer => layer.Name)],
            AnnualLayers = [.. model.Layers.Where(layer => layer.IsAnnual).Select(layer => layer.Name)],
            BiasWeight = model.BiasWeight,
            RandomFolds = Describe(model.RandomFolds),
            SpatialBlocks = Describe(model.SpatialBlocks),
        };
        return new ActiveModel(record, new Lazy<BiomassModel>(model));
    }

    private static HeldOutScores? Describe(Scores? scores) => scores is null ? null : new HeldOutScores(scores.R2, scores.Rmse, scores.Bias);
}
