using System.Text.Json.Nodes;
using StreamCarbon.Contracts;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Four commits an hour apart: no model, a first one, plots that it has not learned from, and another emission factor.</summary>
public sealed class ReplayTests : IAsyncLifetime
{
    private static readonly Wire[] LatePlots = [.. SmallWorld.Plots(2001, offsetMgHa: 90).Take(4)];

    private readonly TestProject project = new();
    private readonly List<string[]> published = [];

    public async ValueTask InitializeAsync()
    {
        foreach (Action step in (Action[])
        [
            () => project.Send(SmallWorld.Plots(2000)),
            () => project.Send(SmallWorld.Everything),
            () => project.Send(LatePlots),
            () => project.Change(("emissions.fire_factor", "0.6")),
        ])
        {
            step();
            await project.RunAsync();
            published.Add(project.Files());
            project.Clock.Advance(TimeSpan.FromHours(1));
        }
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Every_commit_is_reproduced_bit_for_bit_without_its_files_or_its_model()
    {
        foreach (string folder in (string[])["models", "manifests", "samples", "stocks", "fluxes", "totals"])
        {
            Directory.Delete(project[$"out/history/{folder}"], recursive: true);
        }

        foreach ((int index, string[] files) in published.Index())
        {
            Commit commit = project.Commits.Read(index + 1);
            (ReplayResult result, string[] replayed) = await project.ReplayAsync(commit);
            Assert.Equal(files, replayed);
            Assert.Equal(commit.Model?.Id, result.Commit.Model?.Id);
            Assert.Empty(result.Differences!);
        }
    }

    [Fact]
    public async Task A_replay_of_all_history_under_other_settings_equals_a_project_that_had_them()
    {
        string[] expected = await TestProject.RebuildAsync(
            [.. SmallWorld.Everything, .. LatePlots], ("emissions.fire_factor", "0.6"), ("grid.tile_cells", "8"));

        Assert.Equal(expected, (await project.ReplayAsync(null, ("grid.tile_cells", "8"))).Files);
    }

    [Fact]
    public async Task The_resolution_cannot_change_in_a_replay_or_in_place()
    {
        await Assert.ThrowsAsync<InputException>(() => project.ReplayAsync(null, ("grid.resolution", "0.2")));
        await Assert.ThrowsAsync<InputException>(() => project.Change(("grid.resolution", "0.2")).RunAsync());
    }

    [Theory]
    [InlineData("2024-01-01T01:00:00Z", 2)]
    [InlineData("2024-01-01T03:59:59+02:00", 2)]
    [InlineData("2024-01-01", 1)]
    [InlineData("2030-01-01T00:00", 4)]
    public async Task A_time_means_the_commit_that_was_current_then(string time, int commit)
    {
        string output =
            (await ToolResult.RunAsync("replay", "--project", project.Folder.Root, "--into", project["copy"], "--to-time", time))
                .Succeeded();

        Assert.Contains($"Reproduced commit {commit} ", output);
        Assert.Equal(published[commit - 1], Published.Files(project["copy"]));
    }

    [Fact]
    public async Task A_commit_that_the_history_does_not_bear_out_fails_the_verification()
    {
        string path = project["out/commits/0000000002.json"];
        JsonNode commit = JsonNode.Parse(File.ReadAllText(path))!;
        commit["manifests"]!["stocks/year=2001"] = commit["manifests"]!["stocks/year=2000"]!.DeepClone();
        File.WriteAllText(path, commit.ToJsonString());

        ToolResult result =
            await ToolResult.RunAsync("replay", "--project", project.Folder.Root, "--into", project["copy"], "--to-commit", "2");

        result.Failed(1, "does not reproduce commit 2", "stocks/year=2001");
    }

    [Fact]
    public async Task A_replayed_project_can_be_run_further()
    {
        (await ToolResult.RunAsync("replay", "--project", project.Folder.Root, "--into", project["copy"], "--to-commit", "3")).Succeeded();

        Assert.Contains("Nothing new", (await ToolResult.RunAsync("run", "--project", project["copy"])).Succeeded());
    }

    [Fact]
    public void A_query_reads_the_past()
    {
        const string Fire = "SELECT sum(fire_forest_mgc) FROM totals";

        Assert.Null(project.Query(Fire, commit: 1)[0][0]);
        Assert.Equal(2, project.Number(Fire) / (double)project.Query(Fire, commit: 3)[0][0]!, tolerance: 1e-12);
    }
}
