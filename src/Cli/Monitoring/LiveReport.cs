using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Cli.Monitoring;

/// <summary>The newest commit's report. It is made only when someone looks, and once however many do.</summary>
internal sealed class LiveReport(ProjectFolder project, Settings settings) : IDisposable
{
    private readonly SemaphoreSlim making = new(1);
    private (long Commit, byte[] Data) made;

    public async Task<byte[]> DataAsync(CancellationToken cancellation)
    {
        await making.WaitAsync(cancellation);
        try
        {
            var output = new OutputFolder(project);
            if (new CommitLog(output).RequireHead().Number is long head && head != made.Commit)
            {
                using var query = new CommitQuery(output, head, cancellation);
                made = (head, ReportData.Pack(query, ReportText.For(query, settings, withRejects: true)));
            }

            return made.Data;
        }
        finally
        {
            making.Release();
        }
    }

    public void Dispose() => making.Dispose();
}
