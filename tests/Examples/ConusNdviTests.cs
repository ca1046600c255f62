using System.Text.RegularExpressions;

namespace StreamCarbon.Tests.Examples;

public sealed partial class ConusNdviTests
{
    [Fact]
    public async Task Both_models_are_judged_on_the_held_out_ecoregions_and_the_readme_reports_what_comes_out()
    {
        using var scratch = new Scratch();

        ToolResult result = await Example.RunAsync("conus-ndvi", RealData("conus"), scratch["projects"]);

        string readme = File.ReadAllText(InRepository("examples/conus-ndvi/README.md"));
        string[][] rows =
            [.. Scores().Matches(result.Output).Select(row => row.Groups.Values.Skip(1).Select(part => part.Value).ToArray())];
        Assert.Equal(3, rows.Length);
        Assert.All(rows, row => Assert.Contains($"| {string.Join(" | ", row)} |", readme));
        Assert.Contains("fitted to 81 provinces", result.Output);
    }

    [GeneratedRegex(@"Mg/ha of forest +(\S+) +(\S+) +(\S+) +(\S+) +\S+ +\S+ +(\S+)")]
    private static partial Regex Scores();
}
