using System.Text.Json.Nodes;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private readonly TestProject project = new();

    public void Dispose() => project.Dispose();

    [Theory]
    [InlineData("frobnicate", "frobnicate")]
    [InlineData("run --folow", "--folow")]
    [InlineData("run --listen example:80", "give PORT, or IP:PORT")]
    [InlineData("ingest trees a.csv", "Use plots, footprints, forest-loss")]
    [InlineData("ingest plots nowhere.csv", "nowhere.csv: there is no such file")]
    [InlineData("ingest plots a.csv --skipbad", "There is no option --skipbad")]
    [InlineData("init --bbox=0,0,1,1 --years 2000-2001", "already a project")]
    [InlineData("init --bbox=0,5,1,1 --years 2000-2001", "south must be less than north")]
    [InlineData("init --bbox=0,0,1,1 --years 2005-2001", "is after the last")]
    [InlineData("init --bbox=0,0,1,1 --years 2000-2001 --resolution 0.7", "divides 180 degrees evenly")]
    [InlineData("init --bbox=0,0,1,1 --years 2000-2001 --set model.tress=5", "unknown setting model.tress")]
    [InlineData("query FROM(stocks)", "no commit yet")]
    [InlineData("replay --into x --to-commit 3", "no commit yet")]
    [InlineData("replay --into x --to-time yesterday", "not an ISO 8601 time")]
    [InlineData("demo", "holds more than an earlier demo")]
    public async Task Wrong_usage_exits_with_2_and_says_why(string arguments, string message) =>
        (await RunAsync(arguments.Split(' '))).Failed(2, message);

    [Fact]
    public async Task An_open_end_is_ten_years_ahead_and_kafka_is_not_mentioned_unasked()
    {
        (await ToolResult.RunAsync("init", project["new"], "--bbox", "-66,-16,-46,-4", "--years", "2003-")).Succeeded();

        var created = new ProjectFolder(project["new"]);
        Assert.Equal(
            new YearSettings { FirstYear = 2003, LastYear = DateTime.UtcNow.Year + 10, OpenEnded = true },
            SettingsReader.Load(created).Years);
        Assert.DoesNotContain("[kafka", File.ReadAllText(created.SettingsFile));
    }

    [Fact]
    public async Task With_too_little_data_a_run_succeeds_and_says_what_is_missing()
    {
        project.Send(SmallWorld.Plots(2000));
        Assert.Contains("Ingest covariates.", (await RunAsync("run")).Succeeded());

        project.Send(SmallWorld.Covariates(2001));
        Assert.Contains("64 more wait for their cell's covariates", (await RunAsync("run")).Succeeded());
    }

    [Fact]
    public async Task Status_shows_the_scores_the_counts_and_the_lag()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        project.Send(SmallWorld.Plots(2001));

        JsonNode status = JsonNode.Parse((await RunAsync("status", "--json")).Succeeded())!;

        Assert.Equal([1, 64, 64, 256 + 64 + 2],
            new[] { status["commit"], status["lag"], status["topics"]!["plots"]!["lag"], status["counts"]!["read"] }
            .Select(number => (int)number!));
        Assert.Equal(project.Commits.Head()!.Model!.SpatialBlocks!.R2, (double)status["model"]!["spatial_blocks"]!["r2"]!);
        Assert.Matches(@"Random folds +R2 0\.\d+, RMSE .*\n +Spatial blocks +R2", (await RunAsync("status")).Succeeded());
    }

    [Theory]
    [InlineData("csv", "a,b,c\n\"'=1+1,\"\"\\u001b[2J\",-0.1,\n")]
    [InlineData("json", "[\n{\"a\":\"=1\\u002B1,\\u0022\\u001B[2J\",\"b\":-0.1,\"c\":null}\n]\n")]
    [InlineData("table", "a                   b     c\n---------------  ----  ----\n=1+1,\"\\u001b[2J  -0.1  NULL\n")]
    public async Task A_hostile_payload_is_printed_as_text(string format, string expected)
    {
        await project.Send(Wire.Plot("a", 0, 0, 0, 0) with { Json = "=1+1,\"\u001b[2J" }).RunAsync();

        ToolResult result =
            await RunAsync("query", "SELECT payload AS a, -0.1::DOUBLE AS b, NULL::DOUBLE AS c FROM rejects", "--format", format);

        Assert.Equal(expected, result.Succeeded());
    }

    [Fact]
    public async Task A_wrong_query_is_the_users_error()
    {
        await project.RunAsync();

        (await RunAsync("query", "SELECT carbon FROM stocks")).Failed(2, "carbon");
        (await RunAsync("query", "FROM stocks", "--commit", "7")).Failed(2, "They run from 1 to 1");
    }

    private Task<ToolResult> RunAsync(params string[] arguments) => ToolResult.RunAsync([.. arguments, "--project", project.Folder.Root]);
}
