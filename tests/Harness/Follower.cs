using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Harness;

/// <summary>A <c>run --follow</c> in this process, which is stopped when it is disposed.</summary>
internal sealed class Follower : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly TestProject project;

    public Follower(TestProject project, Action<RunEvent> observer)
    {
        this.project = project;
        Run = project.StartAsync(new RunOptions { Follow = true, Observer = observer }, stop.Token);
    }

    public Task<Commit?> Run { get; }

    public async Task<Commit> CommitAsync(Func<Commit, bool> wanted)
    {
        Commit? Find() => project.Events.OfType<Committed>().Select(news => news.Commit).FirstOrDefault(wanted);
        await UntilAsync(() => Find() is not null, Run);
        return Find()!;
    }

    public Task SeesAsync<TEvent>() => UntilAsync(() => project.Events.OfType<TEvent>().Any(), Run);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await Run;
        stop.Dispose();
    }
}
