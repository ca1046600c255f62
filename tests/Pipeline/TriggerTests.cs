using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Each test starts from a model of 64 samples.</summary>
public sealed class TriggerTests : IAsyncLifetime
{
    private readonly TestProject project = new(new MemoryTopics());
    private ModelRecord first = null!;

    public async ValueTask InitializeAsync() => first = (await project.Send(SmallWorld.Everything).RunAsync()).Model!;

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_tenth_of_the_samples_changed_retrains_and_fewer_do_not()
    {
        Commit six = await project.Send(SmallWorld.Plots(2001).Take(6)).RunAsync();
        Assert.Equal((first.Id, RetrainReason.First, 6 / 64.0), (six.Model!.Id, six.Model.Reason, six.Samples.ChangedShare));

        Commit seven = await project.Send(SmallWorld.Plots(2000).First().Tombstone()).RunAsync();
        Assert.Equal((RetrainReason.ChangedShare, 69), (seven.Model!.Reason, seven.Model.Samples));
    }

    [Theory]
    [InlineData(0, RetrainReason.First)]
    [InlineData(150, RetrainReason.Drift)]
    public async Task New_labels_far_from_the_model_retrain_it(double offsetMgHa, RetrainReason reason)
    {
        project.Change(("retrain.changed_share", "5"));

        Assert.Equal(reason, (await project.Send(SmallWorld.Plots(2001, offsetMgHa)).RunAsync()).Model!.Reason);
    }

    [Fact]
    public async Task An_old_model_is_retrained_once_any_sample_has_changed()
    {
        project.Clock.Advance(TimeSpan.FromDays(31));
        Assert.Equal(first.Id, (await project.RunAsync()).Model!.Id);

        Assert.Equal(RetrainReason.Age, (await project.Send(SmallWorld.Plots(2001).First()).RunAsync()).Model!.Reason);
    }

    [Fact]
    public async Task A_follower_retrains_an_aged_model_with_no_new_message()
    {
        await using Follower follower = project.Send(SmallWorld.Plots(2001).First()).Follow();
        await follower.CommitAsync(commit => commit.Samples.Unseen == 1);

        project.Clock.Advance(TimeSpan.FromDays(31));

        Assert.Equal(65, (await follower.CommitAsync(commit => commit.Model!.Reason == RetrainReason.Age)).Model!.Samples);
    }

    [Fact]
    public async Task A_new_layer_retrains()
    {
        Commit commit = await project.Send(Wire.Covariates(0.05, 0.05, null, new { slope = 3 })).RunAsync();

        Assert.Equal(RetrainReason.LayersChanged, commit.Model!.Reason);
        Assert.Equal(["rain_mm", "slope"], commit.Model.StaticLayers);
    }

    [Fact]
    public async Task An_annual_layer_that_few_samples_have_yet_keeps_the_old_model()
    {
        Commit commit = await project.Send(Wire.Covariates(0.05, 0.05, 2000, new { radar = 3 })).RunAsync();

        Assert.Equal((first.Id, 1, 63), (commit.Model!.Id, commit.Samples.Ready, commit.Samples.Waiting));
    }

    [Fact]
    public async Task Retraining_on_the_same_records_gives_the_same_model()
    {
        ModelRecord again = (await project.RunAsync(new RunOptions { Retrain = true })).Model!;

        Assert.Equal((first.Id, RetrainReason.Requested), (again.Id, again.Reason));
    }

    [Fact]
    public async Task A_follower_trains_once_on_a_backlog()
    {
        project.Change(("run.batch_records", "5")).Send(SmallWorld.Plots(2001)).Send(SmallWorld.Plots(2002));
        await using (Follower follower = project.Follow())
        {
            await follower.CommitAsync(commit => commit.Model!.Id != first.Id);
        }

        Assert.Equal(192, project.Events.OfType<TrainingStarted>().Single().Samples);
    }

    [Fact]
    public async Task Losses_keep_committing_while_a_model_is_trained_and_it_then_appears_in_one_commit()
    {
        Wire[] meanwhile = [Wire.Loss("alert", 0.25, 0.65, 2003, 40), Wire.Covariates(0.75, 0.05, 2002, new { canopy_m = 1 })];
        using var mayPredict = new ManualResetEventSlim();
        void HoldTheTrainer(RunEvent news) => Assert.True(news is not TrainingStarted || mayPredict.Wait(Patience, Cancellation));

        await using (Follower follower = project.Send(SmallWorld.Plots(2001)).Follow(HoldTheTrainer))
        {
            await follower.SeesAsync<TrainingStarted>();
            project.Send(meanwhile);
            Commit during = await follower.CommitAsync(commit => commit.Stream.Counts[Topic.ForestLoss].Read == 2);
            await follower.CommitAsync(commit => commit.Stream.Counts[Topic.Covariates].Read == 257);
            Assert.Equal(first.Id, during.Model!.Id);
            Assert.True(during.Totals.Single(totals => totals.Year == 2003).EmissionMgc > 0);

            mayPredict.Set();
            await follower.CommitAsync(commit => commit.Model!.Id != first.Id);
        }

        Assert.Equal(await TestProject.RebuildAsync([.. SmallWorld.Everything, .. SmallWorld.Plots(2001), .. meanwhile]), project.Files());
        Assert.All(
            Enumerable.Range(1, (int)project.Commits.Head()!.Number),
            number =>
                Assert.Equal([[project.Commits.Read(number).Model!.Id]], project.Query("SELECT DISTINCT model_id FROM stocks", number)));
        Assert.Empty((await project.ReplayAsync(project.Commits.Head())).Result.Differences!);
    }
}
