using StreamCarbon.Cli.Demo;
using StreamCarbon.Contracts;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Cli;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_is_labelled_comes_near_its_truth_and_each_of_its_commits_can_be_replayed()
    {
        using var scratch = new Scratch();
        var project = new ProjectFolder(scratch["demo"]);

        string output = (await ToolResult.RunAsync("demo", project.Root)).Succeeded();

        Assert.StartsWith("All data here is SIMULATED", output);
        Assert.Contains("Commit 2 wrote 6 files, for 2023 only", output);
        Commit[] commits = [.. Enumerable.Range(1, 3).Select(number => new CommitLog(new OutputFolder(project)).Read(number))];
        Assert.Equal(
            [RetrainReason.First, RetrainReason.First, RetrainReason.ChangedShare], commits.Select(commit => commit.Model!.Reason));

        var island = new Island();
        Assert.All(commits[0].Totals.Zip(commits[^1].Totals), year => Assert.True(year.Second.CarbonSdMgc < year.First.CarbonSdMgc / 2));
        Assert.All(commits[^1].Totals, totals => Assert.InRange(totals.CarbonMgc / island.CarbonMgc(totals.Year), 0.98, 1.02));
        Assert.All(
            commits[^1].Totals.Skip(1), totals => Assert.InRange(totals.EmissionMgc!.Value / island.EmissionMgc(totals.Year), 0.85, 1.15));
        Assert.Equal(
            island.Losses.Where(loss => loss.Kind == "clearing").Sum(loss => loss.AreaHa),
            (double)Published.Query(project, "SELECT sum(cleared_ha) FROM attribution")[0][0]!,
            tolerance: 1);
        Assert.Equal([("Reserve", 2023)], commits[1].NewAlerts().Select(alert => (alert.Zone, alert.Year)));
        Assert.True(File.Exists(project.Report));
        Assert.Equal(5, Published.Query(project, output.Split('"')[^2]).Length);

        foreach (Commit commit in commits)
        {
            string into = scratch[$"replay-{commit.Number}"];
            Assert.Contains(
                "Verified", (
                    await ToolResult.RunAsync("replay", "--project", project.Root, "--into", into, "--to-commit", $"{commit.Number}"))
                    .Succeeded());
        }

        Assert.Equal(Published.Files(project.Root), Published.Files(scratch["replay-3"]));
    }
}
