using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Each test starts with ten losses of a hectare committed, at offsets 0 to 9.</summary>
public sealed class ContinuityTests : IAsyncLifetime
{
    private static readonly RunOptions Accepting = new() { AcceptLoss = true };

    private readonly MemoryTopics topics = new(partitions: 1);
    private readonly TestProject project;

    public ContinuityTests() => project = new TestProject(topics);

    private double ClearedHa => project.Number("SELECT sum(cleared_ha) FROM disturbance");

    public async ValueTask InitializeAsync() => await project.Send(Losses(0, 10)).RunAsync();

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_retention_gap_stops_the_run_and_names_the_range_until_it_is_accepted()
    {
        project.Send(Losses(10, 10));
        topics.Expire(Topic.ForestLoss, 0, before: 14);

        Assert.Contains("forest-loss partition 0: offsets 10 to 13 have expired", await RefusalAsync());

        Assert.Equal([new LostRange(Topic.ForestLoss, 0, 10, 14)], (await project.RunAsync(Accepting)).Stream.Lost);
        await project.Send(Losses(20, 1)).RunAsync();
        Assert.Equal(17, ClearedHa);
    }

    [Fact]
    public async Task Messages_that_expire_after_being_read_are_missed_only_by_a_rebuild_which_then_keeps_the_old_state()
    {
        topics.Expire(Topic.ForestLoss, 0, before: 10);
        await project.Send(Losses(10, 1)).RunAsync();

        project.Change(("years.last_year", "2010"));
        Assert.Contains("offsets 0 to 9 have expired", await RefusalAsync());
        await Assert.ThrowsAsync<OperationalException>(() => project.ReplayAsync(project.Commits.Head()));

        await project.Change(("years.last_year", "2004")).Send(Losses(11, 1)).RunAsync();
        Assert.Equal(12, ClearedHa);
    }

    [Fact]
    public async Task A_recreated_topic_is_noticed_even_if_it_is_already_longer()
    {
        topics.Recreate(Topic.ForestLoss);
        project.Send(Losses(100, 15));

        Assert.Contains("made anew. Offsets from 10 on are lost", await RefusalAsync());

        await project.RunAsync(Accepting);
        await project.RunAsync();
        Assert.Equal(25, ClearedHa);
    }

    [Fact]
    public async Task A_deleted_embedded_log_never_passes_for_an_empty_history()
    {
        using var embedded = new TestProject();
        await embedded.Send(Losses(0, 3)).RunAsync();
        Directory.Delete(embedded.Folder.Log, recursive: true);
        Directory.Delete(embedded.Folder.State, recursive: true);

        await Assert.ThrowsAsync<OperationalException>(() => embedded.RunAsync());

        Assert.Equal(3, embedded.Number("SELECT sum(cleared_ha) FROM disturbance"));
    }

    [Fact]
    public async Task A_log_restored_from_a_backup_and_written_to_again_is_noticed_though_its_id_and_length_fit()
    {
        using var embedded = new TestProject();
        Scratch.CopyFolder(embedded.Send(Losses(0, 1)).Folder.Log, embedded["backup"]);
        await embedded.Send(Losses(1, 1)).RunAsync();
        Directory.Delete(embedded.Folder.Log, recursive: true);
        Directory.Move(embedded["backup"], embedded.Folder.Log);

        await Assert.ThrowsAsync<OperationalException>(() => embedded.Send(Losses(2, 1)).RunAsync());

        await embedded.RunAsync(Accepting);
        Assert.Equal(3, embedded.Number("SELECT sum(cleared_ha) FROM disturbance"));
    }

    [Fact]
    public async Task An_outage_fails_a_single_run_and_a_follower_waits_it_out()
    {
        project.Send(Losses(10, 5));
        topics.IsDown = true;
        await Assert.ThrowsAsync<BrokerUnavailableException>(() => project.RunAsync());

        await using Follower follower = project.Follow();
        await follower.SeesAsync<BrokerUnreachable>();
        topics.IsDown = false;

        await follower.CommitAsync(commit => commit.Number == 2);
        Assert.Equal(15, ClearedHa);
    }

    private static IEnumerable<Wire> Losses(int first, int count) =>
        Enumerable.Range(first, count).Select(index => Wire.Loss($"loss-{index}", 0.005 * index, 0.05, 2001, 1));

    private async Task<string> RefusalAsync()
    {
        string message = (await Assert.ThrowsAsync<OperationalException>(() => project.RunAsync())).Message;
        Assert.Contains("--accept-loss", message);
        return message;
    }
}
