using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Learning.Stacking;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>An account's model with its pedigree. A stored one is read only when something needs it.</summary>
public sealed class ActiveChangeModel(ChangeModelRecord record, Lazy<ChangeModel> model)
{
    public ChangeModelRecord Record => record;

    public ChangeModel Model => model.Value;

    public static ActiveChangeModel Stored(OutputFolder output, ChangeModelRecord record) =>
        new(record, new Lazy<ChangeModel>(() => ChangeModel.FromBytes(new Archive(output).ReadModel(record.Id))));

    /// <param name="position">Where the topics stood for these references.</param>
    internal static ActiveChangeModel Train(
        RunContext run, ReferenceSet references, StreamPosition position, RetrainReason reason, CancellationToken cancellation)
    {
        run.Report(new AccountTrainingStarted(reason, references.Count));
        var model = ChangeModel.Train(references, run.Settings, cancellation);
        static HeldOutScores Describe(StackTest test) => new(test.Pooled.R2, test.Pooled.Rmse, test.Pooled.Bias);
        var record = new ChangeModelRecord
        {
            Id = model.Id,
            Reason = reason,
            TrainedAt = run.Options.Clock.GetUtcNow(),
            Settings = Archive.HashOf(run.Settings),
            Offsets = position.Offsets,
            References = model.References,
            RandomFolds = Describe(model.RandomFolds),
            SpatialBlocks = model.SpatialBlocks is null ? null : Describe(model.SpatialBlocks),
        };
        return new ActiveChangeModel(record, new Lazy<ChangeModel>(model));
    }
}
