using System.Text.Json.Nodes;

namespace StreamCarbon.Tests.Examples;

public sealed class ConusTests
{
    [Fact]
    public async Task On_real_plots_the_intervals_cover_what_they_claim_overall_and_in_each_third()
    {
        using var scratch = new Scratch();

        await Example.RunAsync("conus", RealData("conus"), scratch["project"], "--set", "years.last_year=2002");

        JsonNode report = JsonNode.Parse((await ToolResult.RunAsync("validate", "--json", "--project", scratch["project"])).Succeeded())!;
        Assert.Equal(38_674, (int)report["random_folds"]!["overall"]!["cells"]!);
        Assert.InRange((double)report["random_folds"]!["overall"]!["r2"]!, 0.52, 1);
        foreach (JsonNode heldOut in new[] { report["random_folds"]!, report["spatial_blocks"]! })
        {
            Assert.InRange((double)heldOut["overall"]!["coverage90"]!, 0.87, 0.95);
            Assert.Equal(
                [true, true, true],
                heldOut["by_predicted"]!.AsArray().Select(third => (double)third!["coverage90"]! is >= 0.85 and <= 0.97));
        }
    }
}
