using System.Text.Json.Nodes;
using StreamCarbon.Contracts;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Tests.Sinks;

public sealed class HistoryTests : IDisposable
{
    private const string Cleared = "SELECT sum(cleared_ha) FROM disturbance";

    private readonly MemoryTopics topics = new();
    private readonly TestProject project;

    public HistoryTests() => project = new TestProject(topics, ("history.keep_days", "10"));

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task Old_files_are_pruned_but_their_commit_can_still_be_replayed()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        await CommitAsync(afterDays: 1, clearedHa: 2);
        await CommitAsync(afterDays: 9, clearedHa: 3);
        Assert.Equal([[500.0]], project.Query(Cleared, commit: 1));

        await CommitAsync(afterDays: 3, clearedHa: 4);

        Assert.Contains("--to-commit 1", Assert.Throws<InputException>(() => project.Query(Cleared, commit: 1)).Message);
        Assert.Equal(3, Directory.GetFiles(project["out/history/disturbance/year=2001"]).Length);
        Assert.Equal([[2.0, 5 * 64L]], project.Query($"SELECT ({Cleared}), count(carbon_mgc) FROM stocks", commit: 2));
        Assert.Empty((await project.ReplayAsync(project.Commits.Read(1))).Result.Differences!);

        string[] current = project.Files();
        Directory.Delete(project["out/cursors"], recursive: true);
        await project.RunAsync();
        Assert.Equal(current, project.Files());
    }

    [Fact]
    public async Task Nothing_is_pruned_from_under_a_query_or_within_an_hour_of_being_current()
    {
        project.Change(("history.keep_days", "0"));
        await CommitAsync(afterDays: 0, clearedHa: 1);
        await CommitAsync(afterDays: 90, clearedHa: 2);
        await CommitAsync(afterDays: 0.04, clearedHa: 3);
        Assert.Equal(1, project.Commits.OldestKept);

        CommitQuery.Run(
            new OutputFolder(project.Folder), 1, Cleared, _ => CommitAsync(afterDays: 1, clearedHa: 4).Wait(Cancellation), Cancellation);
        Assert.Equal(1, project.Commits.OldestKept);

        await project.RunAsync();
        Assert.Equal(3, project.Commits.OldestKept);
    }

    [Fact]
    public async Task Each_delta_version_names_the_files_of_its_commit_from_a_checkpoint_once_the_log_is_pruned()
    {
        await using (Follower follower = project.Follow())
        {
            await follower.CommitAsync(commit => commit.Number == 1);
            foreach (int number in Enumerable.Range(2, 101))
            {
                project.Send(Wire.Loss($"loss-{number % 5}", 0.1 * (number % 7), 0.15, 2000 + (number % 3), number));
                await follower.CommitAsync(commit => commit.Number == number);
            }
        }

        Assert.All((int[])[2, 57, 99, 102], version => Assert.Equal(project.Query(Rows("disturbance"), version), DeltaRows(version)));

        await CommitAsync(afterDays: 20, clearedHa: 1);
        Assert.False(File.Exists(project[$"out/history/disturbance/_delta_log/{99:D20}.json"]));
        Assert.Equal(project.Query(Rows("disturbance")), DeltaRows(103));
    }

    [Fact]
    public async Task An_update_names_the_tiles_and_years_with_the_totals_before_and_after()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        await project.Send(Wire.Loss("alert", 0.25, 0.65, 2004, 40)).RunAsync();
        await project.RunAsync();

        Assert.Equal(2, topics.Updates.Length);
        JsonNode update = JsonNode.Parse(topics.Updates[1].Value)!;
        Assert.Equal(("[2004]", """["r225c451"]"""), (update["years"]!.ToJsonString(), update["tiles"]!.ToJsonString()));
        JsonNode totals = Assert.Single(update["totals"]!.AsArray())!;
        double density = project.Number("SELECT carbon_mgc_ha FROM stocks WHERE year = 2003 AND lat = 0.25 AND lon = 0.65");
        Assert.Equal(0, (double)totals["before"]!["emission_mgc"]!);
        Assert.Equal(40 * density, (double)totals["after"]!["emission_mgc"]!, tolerance: 1e-6);
        Assert.Equal((project.Commits.Head()!.Model!.Id, false), ((string)update["model"]!["id"]!, (bool)update["model"]!["is_new"]!));
    }

    private static string Rows(string source) => $"SELECT year, cell_id, cleared_ha FROM {source} ORDER BY ALL";

    /// <summary>Follows the Delta protocol: the last checkpoint at or before the version, and then each log file in turn.</summary>
    private object?[][] DeltaRows(int version)
    {
        string table = project["out/history/disturbance"];
        int start = version / 100 * 100;
        HashSet<string> files = start == 0 ? [] :
        [
            .. Published.PlainDuckDb($"SELECT add.path FROM '{table}/_delta_log/{start:D20}.checkpoint.parquet' WHERE add IS NOT NULL")
                .Select(row => (string)row[0]!),
        ];
        foreach (string line in
            Enumerable.Range(start + 1, version - start).SelectMany(next => File.ReadLines($"{table}/_delta_log/{next:D20}.json")))
        {
            JsonNode action = JsonNode.Parse(line)!;
            Assert.True(action["remove"] is not JsonNode removed || files.Remove((string)removed["path"]!));
            Assert.True(action["add"] is not JsonNode added || files.Add((string)added["path"]!));
        }

        return Published.PlainDuckDb(Rows($"read_parquet([{string.Join(", ", files.Select(file => $"'{table}/{file}'"))}])"));
    }

    private async Task CommitAsync(double afterDays, double clearedHa)
    {
        project.Clock.Advance(TimeSpan.FromDays(afterDays));
        await project.Send(Wire.Loss("cleared", 0.15, 0.15, 2001, clearedHa)).RunAsync(new RunOptions());
    }
}
