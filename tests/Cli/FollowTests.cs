using System.Net;
using System.Text.Json.Nodes;
using StreamCarbon.Cli.Monitoring;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Tests.Cli;

public sealed class FollowTests
{
    [Fact]
    public async Task A_follower_serves_metrics_logs_json_shares_its_project_and_exits_with_0_on_sigterm()
    {
        using var project = new TestProject();
        string[] here = ["--project", project.Folder.Root];
        using var follower = ChildProcess.Tool(["run", "--follow", "--listen", "0", "--log-format", "json", .. here]);
        await follower.LogsAsync("Commit 1:");
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new((string)JsonNode.Parse(follower.Error.Split('\n')[0])!["address"]!),
        };

        (await ToolResult.RunAsync(["run", .. here])).Failed(1, "one writer");
        (await ToolResult.PipeAsync(Wire.Loss("a", 0.15, 0.15, 2001, 7).Json!, ["ingest", "forest-loss", "-", .. here])).Succeeded();
        await follower.LogsAsync("Commit 2:");

        Assert.Equal(
            "ha\n7\n",
            (await ToolResult.RunAsync(["query", "SELECT cleared_ha ha FROM disturbance", "--format", "csv", .. here])).Succeeded());
        Assert.Contains("\"commit\": 2", (await ToolResult.RunAsync(["status", "--json", .. here])).Succeeded());
        Assert.Equal("127.0.0.1", http.BaseAddress.Host);
        Assert.Equal("ok\n", await http.GetStringAsync("/healthz", Cancellation));
        Assert.Contains(
            "streamcarbon_records_total{topic=\"forest-loss\",outcome=\"accepted\"} 1\n",
            await http.GetStringAsync("/metrics", Cancellation));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.PostAsync("/metrics", null, Cancellation)).StatusCode);

        ToolResult result = await follower.TerminateAsync();
        Assert.Contains("commit 2", result.Succeeded());
        Assert.Equal(
            ["listening", "commit", "commit"], result.Error.Trim().Split('\n').Select(line => (string)JsonNode.Parse(line)!["event"]!));
    }

    [Fact]
    public async Task Lag_read_and_lag_committed_are_apart_and_an_outage_is_unhealthy()
    {
        var topics = new MemoryTopics();
        using var project = new TestProject(topics);
        var metrics = new RunMetrics();
        using var mayCommit = new ManualResetEventSlim();
        void Observe(RunEvent news)
        {
            metrics.Observe(news);
            Assert.True(news != new StepStarted(CommitStep.WriteCommit) || mayCommit.Wait(Patience, Cancellation));
        }

        await using Follower follower = project.Send(SmallWorld.Plots(2000)).Follow(Observe);
        await UntilAsync(() => project.Events.Contains(new StepStarted(CommitStep.WriteCommit)), follower.Run);
        using var text = new MemoryStream();
        await metrics.ExportAsync(text, Cancellation);
        string? troubleBefore = metrics.Trouble;
        topics.IsDown = true;
        await UntilAsync(() => metrics.Trouble is not null, follower.Run);
        topics.IsDown = false;
        mayCommit.Set();

        string[] lines = System.Text.Encoding.UTF8.GetString(text.ToArray()).Split('\n');
        Assert.Contains($"streamcarbon_lag_read_messages{{topic=\"{Topic.Plots.Name()}\"}} 0", lines);
        Assert.Contains($"streamcarbon_lag_committed_messages{{topic=\"{Topic.Plots.Name()}\"}} 64", lines);
        Assert.Null(troubleBefore);
    }
}
