using StreamCarbon.Contracts;

namespace StreamCarbon.Tests.Examples;

/// <summary>Runs the example's own script on the real data, with smaller models.</summary>
public sealed class BrazilAccountsTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>By pandas: 9,839 cells of 0.001 degree have a point with a good row in both years. They lie in 57 tiles.</summary>
    [Fact]
    public async Task Repeated_lidar_becomes_an_account_with_both_kinds_of_score()
    {
        var project = new ProjectFolder(scratch["project"]);

        ToolResult result = await Example.RunAsync(
            "brazil-accounts", RealData("amazon"), project.Root, "--set", "model.trees=10", "--set", "accounts.boosting_rounds=20");

        Assert.Matches(@"random folds +blocks of [0-9.]+ degrees\n.*\nRMSE", result.Output);
        Assert.Equal(
            [["moist forest", 9839, true]],
            Published.Query(project, "SELECT class, n_references::INT, closing_mgc = opening_mgc + net_gain_mgc FROM accounts"));
        Assert.Equal([[57L * 50 * 50]], Published.Query(project, "SELECT count(*) FROM account_cells"));
    }
}
