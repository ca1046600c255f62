using System.Text.Json.Nodes;
using StreamCarbon.Contracts;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>The cells here hold 80 to 140 MgC/ha, so 10 ha cleared are under a threshold of 5,000 MgC, and 100 ha are over it.</summary>
public sealed class AlertTests : IDisposable
{
    private readonly MemoryTopics topics = new();
    private readonly TestProject project;

    public AlertTests()
    {
        project = new TestProject(topics);
        File.WriteAllText(project["zones.geojson"], SmallWorld.Zones);
        project.Change(("zones.file", "zones.geojson"), ("alerts.zones", "Réserve=5000")).Send(SmallWorld.Everything);
    }

    [Fact]
    public async Task A_zone_and_year_is_announced_once_even_if_it_falls_back_or_the_state_is_lost()
    {
        static Wire Cleared(double hectares, int revision) => Wire.Loss("reserve", 0.35, 0.45, 2003, hectares, revision: revision);

        await project.Send(Cleared(10, revision: 0)).RunAsync();
        await project.Send(Cleared(100, revision: 1)).RunAsync();
        await project.Send(Cleared(200, revision: 2)).RunAsync();
        await project.Send(Cleared(10, revision: 3)).RunAsync();
        Directory.Delete(project.Folder.State, recursive: true);
        await project.Send(Cleared(100, revision: 4)).RunAsync();
        await project.Send(Wire.Loss("a year on", 0.35, 0.45, 2004, 100)).RunAsync();

        Assert.Equal(["", "Réserve 2003", "", "", "", "Réserve 2004"], Announced());
        JsonNode alert = JsonNode.Parse(topics.Updates[1].Value)!["alerts"]![0]!;
        Assert.Equal(5000, (double)alert["threshold_mgc"]!);
        Assert.Equal(
            project.Query("SELECT emission_mgc, emission_sd_mgc FROM totals WHERE zone = 'Réserve' AND year = 2003", commit: 2)[0],
            [(double)alert["emission_mgc"]!, (double)alert["emission_sd_mgc"]!]);
    }

    [Fact]
    public async Task A_new_threshold_applies_at_the_next_run_and_a_zones_own_overrides_the_common_one()
    {
        await project.RunAsync();

        // The loss of 2001 and the fire of 2002 lie on the border of the two halves.
        await project.Change(("alerts.emission_mgc", "1"), ("alerts.zones", "all=0,south-east=1e9")).RunAsync();

        Assert.Equal(["", "north-west 2001, north-west 2002"], Announced());
    }

    [Fact]
    public async Task A_rebuilt_project_keeps_the_thresholds()
    {
        await project.Send(Wire.Loss("reserve", 0.35, 0.45, 2003, 100)).RunAsync();

        (ReplayResult rebuilt, _) = await project.ReplayAsync(commit: null);

        Assert.Equal([("Réserve", 2003)], rebuilt.Commit.Alerts.Select(alert => (alert.Zone, alert.Year)));
    }

    [Theory]
    [InlineData("nowhere=5", "no such zone")]
    [InlineData("all", "ZONE=MGC")]
    [InlineData("all=-5", "ZONE=MGC")]
    [InlineData("all=5,all=6", "already has a threshold")]
    public async Task A_wrong_threshold_stops_the_run_before_it_commits(string zones, string cause)
    {
        InputException error = await Assert.ThrowsAsync<InputException>(() => project.Change(("alerts.zones", zones)).RunAsync());

        Assert.Contains(cause, error.Message);
        Assert.Null(project.Commits.Head());
    }

    public void Dispose() => project.Dispose();

    private IEnumerable<string> Announced() =>
        from update in topics.Updates
        select string.Join(", ", JsonNode.Parse(update.Value)!["alerts"]!.AsArray().Select(alert => $"{alert!["zone"]} {alert["year"]}"));
}
