using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Pipeline.Reading;

/// <summary>An unreachable broker ends a single run, and is waited for when following.</summary>
internal static class BrokerRetry
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    public static T Run<T>(RunOptions options, Func<T> attempt, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return attempt();
            }
            catch (BrokerUnavailableException error) when (options.Follow)
            {
                options.Observer(new BrokerUnreachable(error.Message));
                Wait(Pause, cancellation);
            }
        }
    }

    public static void Run(RunOptions options, Action attempt, CancellationToken cancellation) => Run(
        options,
        () =>
        {
            attempt();
            return true;
        },
        cancellation);

    public static void Wait(TimeSpan time, CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(time);
        cancellation.ThrowIfCancellationRequested();
    }
}
