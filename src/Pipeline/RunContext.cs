using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;

namespace StreamCarbon.Pipeline;

/// <summary>What every stage of one run shares.</summary>
/// <param name="Stop">Asks the run to commit what it has read, and end.</param>
/// <param name="Abort">A stage has failed, and the others end at once.</param>
internal sealed record RunContext(
    Settings Settings,
    Method Method,
    RunOptions Options,
    StateStore State,
    OutputFolder Output,
    CancellationToken Stop,
    CancellationToken Abort)
{
    public Region Region => Method.Region;

    public int Threads => Settings.Run.EffectiveThreads;

    public void Report(RunEvent news) => Options.Observer(news);

    public void Begin(CommitStep step) => Report(new StepStarted(step));

    public ParallelOptions InParallel(CancellationToken cancellation) =>
        new() { MaxDegreeOfParallelism = Threads, CancellationToken = cancellation };
}
