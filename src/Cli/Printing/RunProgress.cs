using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.Reading;

namespace StreamCarbon.Cli.Printing;

/// <summary>Turns a run's events into the phases of a progress bar.</summary>
internal sealed class RunProgress(ProgressBar bar)
{
    private IReadOnlyList<PartitionExtent> extents = [];
    private long? backlog;

    public void Observe(RunEvent news)
    {
        switch (news)
        {
            case TopicsDescribed described:
                (extents, backlog) = (described.Extents, null);
                break;
            case MessagesApplied applied:
                long left = Lag.Of(extents, applied.NextOffsets).Values.Sum();
                if (backlog is null)
                {
                    bar.Begin("Reading the topics", left);
                }

                bar.Advance(backlog - left ?? 0);
                backlog = left;
                break;
            case StepStarted { Step: CommitStep.Aggregate }:
                bar.Begin("Aggregating on the grid");
                break;
            case TrainingStarted or AccountTrainingStarted:
                bar.Begin("Training");
                break;
            case TilesPlanned planned:
                bar.Begin("Revising tiles", planned.Count);
                break;
            case BooksPlanned planned:
                bar.Begin("Keeping the books", planned.Count);
                break;
            case TileRevised:
                bar.Advance();
                break;
            case StepStarted { Step: CommitStep.CopyTables }:
                bar.Begin("Publishing");
                break;
        }
    }
}
