using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Each test starts with one commit, and with messages waiting that retrain the model and change every table.</summary>
public sealed class FailureTests : IAsyncLifetime
{
    internal static readonly Wire[] News =
    [
        .. SmallWorld.Plots(2001, offsetMgHa: 20),
        .. SmallWorld.Covariates(2003),
        Wire.Loss("cleared", 0.55, 0.15, 2004, 300),
        Wire.Fire("burned", 0, 0, 0, 0).Tombstone(),
        Wire.Fire("garbled", 0, 0, 0, 0),
    ];

    private static readonly Lazy<Task<string[]>> Unbroken = new(() => TestProject.RebuildAsync([.. SmallWorld.Everything, .. News]));

    private readonly MemoryTopics topics = new();
    private readonly TestProject project;

    public FailureTests() => project = new TestProject(topics);

    public static TheoryData<CommitStep> Steps => [.. Enum.GetValues<CommitStep>()];

    public async ValueTask InitializeAsync()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        project.Send(News);
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [MemberData(nameof(Steps))]
    public async Task A_failure_at_any_step_of_a_commit_is_reported_and_the_next_run_mends_it(CommitStep step)
    {
        var fault = new IOException("No space left on device");
        void Fail(RunEvent news) => _ = news == new StepStarted(step) ? throw fault : 0;

        Assert.Same(fault, await Assert.ThrowsAsync<IOException>(() => project.RunAsync(new RunOptions { Observer = Fail })));

        Assert.Equal(step > CommitStep.WriteCommit ? 2 : 1, project.Commits.Head()!.Number);
        await AssertRecoversAsync();
        Assert.Equal(["1", "2", "3"], topics.Updates.Select(update => Encoding.UTF8.GetString(update.Key!)).Distinct());
    }

    [Theory]
    [InlineData("out/history/stocks/year=2003")]
    [InlineData("out/tables/stocks/year=2003")]
    [InlineData("out/history/totals/_delta_log")]
    public async Task A_folder_that_cannot_be_written_fails_a_step_halfway(string folder)
    {
        Directory.Move(project[folder], project["aside"]);
        File.WriteAllText(project[folder], "in the way");

        await Assert.ThrowsAnyAsync<IOException>(() => project.RunAsync());

        File.Delete(project[folder]);
        Directory.Move(project["aside"], project[folder]);
        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_cancellation_inside_a_block_stops_the_run_and_does_not_skip_the_batch()
    {
        project.Change(("run.batch_records", "1"));
        int batches = 0;
        void Fail(RunEvent news) => _ = news is MessagesApplied && ++batches == 3 ? throw new OperationCanceledException("stray") : 0;

        Assert.Equal(
            "stray",
            (await Assert.ThrowsAsync<OperationCanceledException>(() => project.RunAsync(new RunOptions { Observer = Fail }))).Message);

        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_fault_beside_the_flow_stops_a_follower()
    {
        void Fail(RunEvent news) => _ = news is TrainingStarted ? throw new InsufficientMemoryException() : 0;

        await Assert.ThrowsAsync<InsufficientMemoryException>(() => project.RunAsync(new RunOptions { Follow = true, Observer = Fail }));

        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_stop_in_the_middle_of_a_backlog_commits_what_was_read()
    {
        project.Change(("run.batch_records", "1"));
        using var stop = new CancellationTokenSource();
        var options = new RunOptions { Observer = news => (news is MessagesApplied ? stop.Cancel : (Action?)null)?.Invoke() };

        Commit commit = (await project.StartAsync(options, stop.Token))!;

        Assert.InRange(project.Counts.Read - SmallWorld.Everything.Count(), 1, News.Length - 1);
        Assert.Empty((await project.ReplayAsync(commit)).Result.Differences!);
        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_stop_while_the_state_is_being_rebuilt_commits_nothing()
    {
        Directory.Delete(project.Change(("run.batch_records", "1")).Folder.State, recursive: true);
        using var stop = new CancellationTokenSource();
        var options = new RunOptions { Observer = news => (news is MessagesApplied ? stop.Cancel : (Action?)null)?.Invoke() };

        Assert.Equal(1, (await project.StartAsync(options, stop.Token))!.Number);

        await AssertRecoversAsync();
    }

    [Theory]
    [InlineData("*", "delete")]
    [InlineData("CURRENT", "delete")]
    [InlineData("*.sst", "delete")]
    [InlineData("*.sst", "overwrite")]
    [InlineData("*.sst", "truncate")]
    [InlineData("MANIFEST-*", "overwrite")]
    [InlineData("MANIFEST-*", "truncate")]
    public async Task Damaged_state_is_noticed_and_rebuilt(string files, string damage)
    {
        // Opening the state again moves its writes from the log into tables.
        topics.IsDown = true;
        await Assert.ThrowsAnyAsync<OperationalException>(() => project.RunAsync());
        topics.IsDown = false;
        Damage(project, files, damage);

        await project.RunAsync();

        Assert.Contains(project.Events, news => news is Notice notice && notice.Message.Contains("Rebuilding it from the topics"));
        await AssertRecoversAsync();
    }

    [Theory]
    [InlineData("delete")]
    [InlineData("overwrite")]
    [InlineData("truncate")]
    public async Task State_that_has_lost_its_latest_writes_catches_up(string damage)
    {
        await project.RunAsync();
        Damage(project, "*.log", damage);

        await AssertRecoversAsync();
    }

    [Fact]
    public async Task State_restored_from_an_older_backup_catches_up()
    {
        Scratch.CopyFolder(project.Folder.State, project["backup"]);
        await project.RunAsync();
        Directory.Delete(project.Folder.State, recursive: true);
        Directory.Move(project["backup"], project.Folder.State);

        Assert.Equal(2, (await project.RunAsync()).Number);
        await AssertRecoversAsync();
    }

    [Theory]
    [InlineData("out")]
    [InlineData("out/tables")]
    [InlineData("out/cursors")]
    public async Task Deleted_output_is_written_again(string folder)
    {
        await project.RunAsync();
        Directory.Delete(project[folder], recursive: true);

        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_damaged_model_is_named_and_retraining_replaces_it()
    {
        File.WriteAllText(Directory.GetFiles(project["out/history/models"]).Single(), "damaged");

        Assert.Contains("--retrain", (await Assert.ThrowsAsync<OperationalException>(() => project.RunAsync())).Message);

        await project.RunAsync(new RunOptions { Retrain = true });
        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_damaged_history_file_is_not_published_and_the_remedy_that_is_named_works()
    {
        await project.RunAsync();
        string file = Directory.GetFiles(project["out/history/samples/year=2001"])[0];
        File.WriteAllText(file, "damaged");
        Directory.Delete(project["out/tables"], recursive: true);

        Assert.Contains("Delete it", (await Assert.ThrowsAsync<OperationalException>(() => project.RunAsync())).Message);

        File.Delete(file);
        await project.RunAsync(new RunOptions { Retrain = true });
        await AssertRecoversAsync();
    }

    [Fact]
    public async Task A_project_whose_last_commit_is_damaged_can_be_replayed()
    {
        File.WriteAllText(project["out/commits/0000000001.json"], "damaged");

        Assert.Contains("replay", (await Assert.ThrowsAsync<OperationalException>(() => project.RunAsync())).Message);

        Assert.Equal(await Unbroken.Value, (await project.ReplayAsync(commit: null)).Files);
    }

    [Fact]
    public async Task A_second_writer_is_refused()
    {
        await using Follower follower = project.Follow();
        await follower.SeesAsync<Opened>();

        Task second = new Processor(project.Folder, project.Settings, topics, new RunOptions()).RunAsync(Cancellation);

        Assert.Contains("one writer", (await Assert.ThrowsAsync<OperationalException>(() => second)).Message);
    }

    internal static void Damage(TestProject project, string pattern, string damage)
    {
        string[] files = Directory.GetFiles(project.Folder.State, pattern);
        Assert.NotEmpty(files);
        foreach (string file in files)
        {
            byte[] bytes = File.ReadAllBytes(file);
            File.Delete(file);
            if (damage != "delete")
            {
                bytes.AsSpan(bytes.Length / 4, bytes.Length / 4).Fill(0x55);
                File.WriteAllBytes(file, damage == "truncate" ? bytes[..(bytes.Length / 4)] : bytes);
            }
        }
    }

    private async Task AssertRecoversAsync()
    {
        await project.RunAsync();
        Assert.Equal(await Unbroken.Value, project.Files());

        await project.RunAsync(new RunOptions { Retrain = true });
        Assert.Equal(await Unbroken.Value, project.Files());
        Assert.Equal(
            (SmallWorld.Everything.Count() + News.Length, 0L, 1L),
            (project.Counts.Read, project.Counts.Duplicate, project.Counts.Rejected));
        Assert.Equal(1, project.Number("SELECT count(*) FROM rejects"));
    }
}
