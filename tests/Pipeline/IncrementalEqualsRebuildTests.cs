using System.Globalization;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

public sealed class IncrementalEqualsRebuildTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Shuffled_repeated_rebatched_and_corrected_records_give_the_rows_of_a_clean_rebuild(int seed)
    {
        var history = new RandomHistory(seed);
        var random = new Random(seed);
        using var files = new Scratch();
        (string, string)[] settings =
        [
            ("samples.min_footprints", "4"), ("years.last_year", "2006"), (
                "years.open_ended", $"{seed % 2 == 0}"), ("trends.min_years", "3"),
            ("zones.file", files.Write("zones.geojson", SmallWorld.Zones)), ("trends.max_carried_share", "0.5"),
            (
                "intact.rates_file",
                seed % 3 == 0 ? files.Write("rates.csv", "code,growth_mgc_ha_yr\n1,-0.5") : ""), ("intact.default_region", "1"),
            (
                "gap_filling.enabled",
                $"{seed % 4 == 1}"), ("gap_filling.required_layers", "canopy_m"), ("degradation.extend", $"{seed % 5 < 2}"),
        ];
        using var project = new TestProject(new MemoryTopics(partitions: 1 + random.Next(4), readingSeed: seed), settings);
        project.Change(("retrain.changed_share", "0.6"));

        int[] cuts =
            [0, .. Enumerable.Range(0, 3).Select(_ => random.Next(history.Messages.Length - 12)).Order(), history.Messages.Length - 12];
        foreach (Wire[] part in cuts.Zip(cuts[1..], (from, to) => history.Messages[from..to]).Concat(history.Messages[cuts[^1]..].Chunk(4)))
        {
            project.Change(("run.batch_records", $"{1 + random.Next(200)}"), ("run.threads", $"{1 + random.Next(4)}"));
            await project.Send(part).RunAsync();
        }

        // Retraining redoes every tile, and would hide one that an update had missed. A replay with the same model does not.
        Commit incremental = project.Commits.Head()!;
        Assert.NotNull(incremental.Model);
        Assert.Equal((await project.ReplayAsync(incremental)).Files, project.Files());

        await project.RunAsync(new RunOptions { Retrain = true });
        Assert.Equal(await TestProject.RebuildAsync(history.Final, settings), project.Files());
        Assert.Equal(history.Messages.Length, project.Counts.Read);
        Assert.Equal(history.Messages.Count(message => message.Json == "{ not json"), project.Number("SELECT count(*) FROM rejects"));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public async Task The_locale_changes_nothing(string locale)
    {
        string[] expected = await TestProject.RebuildAsync(SmallWorld.Everything);
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        Assert.Equal(expected, await TestProject.RebuildAsync(SmallWorld.Everything));
    }

    [Theory]
    [InlineData("emissions.fire_factor", "0.5", null)]
    [InlineData("years.open_ended", "true", null)]
    [InlineData("emissions.factor_sd_share", "0.2", null)]
    [InlineData("uncertainty.enabled", "false", RetrainReason.SettingsChanged)]
    [InlineData("model.trees", "5", RetrainReason.SettingsChanged)]
    [InlineData("samples.min_plots", "2", null)]
    [InlineData("grid.tile_cells", "3", RetrainReason.SettingsChanged)]
    [InlineData("grid.bbox", "0,0,0.5,0.8", RetrainReason.SettingsChanged)]
    [InlineData("years.last_year", "2001", RetrainReason.SettingsChanged)]
    public async Task A_changed_setting_gives_the_rows_of_a_project_that_always_had_it(string name, string value, RetrainReason? reason)
    {
        using var project = new TestProject();
        await project.Send(SmallWorld.Everything).RunAsync();
        string[] before = project.Files();

        await project.Change((name, value)).RunAsync();

        Assert.NotEqual(before, project.Files());
        Assert.Equal(await TestProject.RebuildAsync(SmallWorld.Everything, (name, value)), project.Files());
        Assert.Equal(reason, project.Events.OfType<TrainingStarted>().SingleOrDefault()?.Reason);
    }

    [Fact]
    public async Task Withdrawing_everything_leaves_no_file()
    {
        using var project = new TestProject();
        await project.Send(SmallWorld.Everything).RunAsync();

        await project.Send(SmallWorld.Everything.Select(record => record.Tombstone())).RunAsync();

        Assert.Empty(project.Files());
        Assert.Null((await project.RunAsync(new RunOptions { Retrain = true })).Model);
    }
}
