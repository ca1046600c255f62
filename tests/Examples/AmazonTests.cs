using StreamCarbon.Contracts;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Examples;

/// <summary>Runs the example's own script on the real data.</summary>
public sealed class AmazonTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The reference areas come with the data: PRODES clearing inside the box, shared out by area with GDAL.</summary>
    [Fact]
    public async Task It_matches_the_reference_clearing_and_gives_the_same_rows_through_kafka()
    {
        var project = new ProjectFolder(scratch["embedded"]);

        ToolResult result = await Example.RunAsync("amazon", RealData("amazon"), project.Root);

        Assert.Contains("have no boundary", result.Error);
        Assert.Contains("under 15 names", result.Error);
        foreach ((string years, double referenceHa) in
            (IEnumerable<(string, double)>)[("= 2004", 2_035_978), ("= 2012", 291_361), ("> 0", 12_142_004)])
        {
            double clearedHa = (double)Published.Query(project, $"SELECT sum(cleared_ha) FROM disturbance WHERE year {years}")[0][0]!;
            Assert.Equal(referenceHa, clearedHa, tolerance: 0.01 * referenceHa);
        }

        const string Booked = "SELECT sum(cleared_ha + capped_ha), count(environment_mgc) FROM attribution_totals WHERE zone = 'all'";
        Assert.Equal(12_142_004, (double)Published.Query(project, Booked)[0][0]!, tolerance: 0.01 * 12_142_004);
        Assert.Equal(15L, Published.Query(project, Booked)[0][1]);

        Commit commit = new CommitLog(new OutputFolder(project)).Head()!;
        Assert.Equal(955, commit.Samples.Ready + commit.Samples.Waiting);
        Assert.InRange(commit.Model!.SpatialBlocks!.R2!.Value, 0.48, 1);

        // The mock cluster cannot hold these million records.
        await using Broker broker = await Broker.StartAsync(Broker.Legacy);
        string[] kafka = [.. broker.Settings.SelectMany(setting => new[] { "--set", $"{setting.Name}={setting.Text}" })];
        await Example.RunAsync("amazon", [RealData("amazon"), scratch["kafka"], .. kafka]);
        Assert.False(Directory.Exists(scratch["kafka/log"]));
        Assert.Equal(Published.Files(project.Root), Published.Files(scratch["kafka"]));
    }
}
