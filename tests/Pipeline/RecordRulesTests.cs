using StreamCarbon.Contracts.Records;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

public sealed class RecordRulesTests : IDisposable
{
    private readonly MemoryTopics topics = new();
    private readonly TestProject project;

    public RecordRulesTests() => project = new TestProject(topics);

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task Every_message_is_accounted_for_and_a_bad_one_does_not_stop_the_stream()
    {
        Wire good = Wire.Plot("good", 0.1, 0.1, 2000, 100);
        await project.Send(
            good with { Json = """{"id": "good", "lat": 112.4}""" },
            good,
            good,
            Wire.Plot("far", 5, 5, 2000, 100),
            Wire.Plot("early", 0.1, 0.1, 1990, 100)).RunAsync();

        Assert.Equal(
            new RecordCounts { Accepted = 1, Duplicate = 1, Rejected = 1, FilteredOutsideBox = 1, FilteredOutsideYears = 1 },
            project.Counts);
        Assert.Equal(
            [["plots", 0L, "year: a date or a year is required.", """{"id": "good", "lat": 112.4}"""]],
            project.Query("SELECT topic, \"offset\", reason, payload FROM rejects"));
        Assert.Equal(1, project.Number("SELECT n_plots FROM samples"));
    }

    [Fact]
    public async Task A_correction_moves_a_record_to_another_tile_and_year_or_out_of_the_project()
    {
        await project.Send(Wire.Loss("a", 0.15, 0.15, 2001, 10), Wire.Loss("b", 0.15, 0.15, 2001, 5)).RunAsync();
        await project.Send(Wire.Loss("a", 0.75, 0.75, 2002, 12), Wire.Loss("b", 9, 9, 2001, 5)).RunAsync();

        Assert.Equal([[2002L, 0.75, 12.0]], project.Query("SELECT year, lat, cleared_ha FROM disturbance"));
        Assert.Equal((3, 1), (project.Counts.Accepted, project.Counts.Replacing));
    }

    [Theory]
    [InlineData(0, 0, 12, 1)]
    [InlineData(1, 0, 10, 0)]
    [InlineData(0, 1, 12, 0)]
    public async Task Across_partitions_the_highest_revision_wins_and_then_the_highest_partition(int low, int high, double winner, int ties)
    {
        topics.SendTo(2, Wire.Loss("a", 0.15, 0.15, 2001, 12, revision: high));
        await project.RunAsync();
        topics.SendTo(0, Wire.Loss("a", 0.15, 0.15, 2001, 10, revision: low));
        Commit commit = await project.RunAsync();

        Assert.Equal(winner, project.Number("SELECT cleared_ha FROM disturbance"));
        Assert.Equal(ties, commit.Stream.Ties);
    }

    [Fact]
    public async Task When_a_partitions_latest_has_a_lower_revision_its_rival_comes_back()
    {
        topics.SendTo(0, Wire.Loss("a", 0.15, 0.15, 2001, 10, revision: 1));
        topics.SendTo(1, Wire.Loss("a", 0.15, 0.15, 2001, 11, revision: 5));
        await project.RunAsync();
        topics.SendTo(1, Wire.Loss("a", 0.15, 0.15, 2001, 12, revision: 0));
        await project.RunAsync();

        Assert.Equal(10, project.Number("SELECT cleared_ha FROM disturbance"));
    }

    [Fact]
    public async Task A_covariate_tombstone_on_a_higher_partition_withdraws_the_cell_until_a_higher_revision_restores_it()
    {
        topics.Partitions = 1;
        await project.Send(SmallWorld.Everything).RunAsync();
        const string Basis = "SELECT basis FROM stocks WHERE year = 2002 AND lat < 0.1 AND lon < 0.1";
        topics.Partitions = 2;

        topics.SendTo(1, Wire.Covariates(0.05, 0.05, 2002, new { }).Tombstone());
        Assert.Equal(1, (await project.RunAsync()).Stream.Ties);
        Assert.Equal([["carried"]], project.Query(Basis));

        topics.SendTo(0, Wire.Covariates(0.05, 0.05, 2002, new { canopy_m = 9 }, revision: 1));
        Assert.Equal(0, (await project.RunAsync()).Stream.Ties);
        Assert.Equal([["mapped"]], project.Query(Basis));
    }

    [Fact]
    public async Task With_static_covariates_alone_the_first_year_is_mapped_and_samples_of_every_year_train()
    {
        IEnumerable<Wire> terrain =
            SmallWorld.Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, null, new { elevation_m = cell.Lat }));
        Commit commit = await project.Send(terrain).Send(SmallWorld.Plots(2003)).RunAsync();

        Assert.Equal(64, commit.Model!.Samples);
        Assert.Equal(
            [["carried", 2001L, 2004L], ["mapped", 2000L, 2000L]],
            project.Query("SELECT basis, min(year), max(year) FROM stocks GROUP BY 1 ORDER BY 1"));
    }

    [Fact]
    public async Task A_sample_in_a_carried_year_waits_for_its_covariates()
    {
        Assert.Equal(64, (await project.Send(SmallWorld.Everything).Send(SmallWorld.Plots(2003)).RunAsync()).Samples.Waiting);

        Assert.Equal(128, (await project.Send(SmallWorld.Covariates(2003)).RunAsync()).Model!.Samples);
    }
}
