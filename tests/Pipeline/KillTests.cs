using System.Diagnostics;
using StreamCarbon.Contracts;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>The real process, ended by SIGKILL.</summary>
public sealed class KillTests(ITestOutputHelper log)
{
    private const int Kills = 100;

    /// <summary>Any mixture of two commits gives an answer that neither does.</summary>
    private const string Everything = """
        SELECT concat_ws(' ', (SELECT bit_xor(hash(t)) FROM samples t), (SELECT bit_xor(hash(t)) FROM disturbance t),
            (SELECT bit_xor(hash(t)) FROM stocks t), (SELECT bit_xor(hash(t)) FROM fluxes t),
            (SELECT bit_xor(hash(t)) FROM totals t), (SELECT count(*) FROM rejects))
        """;

    [Fact]
    public async Task After_a_kill_at_any_moment_the_next_run_gives_the_rows_of_an_unbroken_one()
    {
        using var start = new TestProject();
        await start.Send(SmallWorld.Everything).RunAsync();
        start.Send(FailureTests.News);
        using var scratch = new Scratch();
        var copy = new ProjectFolder(scratch["project"]);

        TimeSpan duration = (await RunCopyAsync(start, copy, killAfter: Patience)).Ran;
        string[] unbroken = Published.Files(copy.Root);
        object?[] wholeCommits = [start.Query(Everything)[0][0], Published.Query(copy, Everything)[0][0]];
        Assert.NotEqual(wholeCommits[0], wholeCommits[1]);

        var random = new Random(3);
        int[] killsByCommitSeen = [0, 0];
        while (killsByCommitSeen.Sum() < Kills)
        {
            (bool killed, TimeSpan ran) = await RunCopyAsync(start, copy, duration * random.NextDouble());
            if (!killed)
            {
                duration = ran;
                continue;
            }

            object? seen = Published.Query(copy, Everything)[0][0];
            Assert.Contains(seen, wholeCommits);
            killsByCommitSeen[Array.IndexOf(wholeCommits, seen)]++;
            foreach (string[] closing in (string[][])[["run"], ["run", "--retrain"]])
            {
                (await ToolResult.RunAsync([.. closing, "--project", copy.Root])).Succeeded();
                Assert.Equal(unbroken, Published.Files(copy.Root));
            }

            Assert.Equal(wholeCommits[1], Published.Query(copy, Everything)[0][0]);
        }

        log.WriteLine($"{killsByCommitSeen[0]} kills came before the commit, and {killsByCommitSeen[1]} after it.");
    }

    [Fact]
    public async Task While_a_follower_commits_a_query_never_sees_a_mixed_commit()
    {
        const string Mismatch = """
            SELECT abs((SELECT sum(emission_mgc) FROM fluxes) / (SELECT sum(emission_mgc) FROM totals) - 1)
                 + abs((SELECT sum(cleared_ha) FROM disturbance) / (SELECT sum(cleared_ha) FROM totals) - 1)
            """;
        using var project = new TestProject();
        await project.Send(SmallWorld.Everything).RunAsync();
        using var follower = ChildProcess.Tool("run", "--follow", "--project", project.Folder.Root);
        for (int index = 0; project.Commits.Head()!.Number < 25; index++)
        {
            project.Send(
                SmallWorld.Cells.Where((_, cell) => cell % 21 == 0).Select(cell => Wire.Loss($"{cell}", cell.Lat, cell.Lon, 2003, index)));
            Assert.InRange(project.Number(Mismatch), 0, 1e-12);
            Assert.False(follower.Exited.IsCompleted, follower.Error);
        }

        (await follower.TerminateAsync()).Succeeded();
    }

    /// <summary>The clock starts when the process opens the project, so that kills are not spent on the start of the runtime.</summary>
    private static async Task<(bool Killed, TimeSpan Ran)> RunCopyAsync(TestProject start, ProjectFolder copy, TimeSpan killAfter)
    {
        if (Directory.Exists(copy.Root))
        {
            Directory.Delete(copy.Root, recursive: true);
        }

        Scratch.CopyFolder(start.Folder.Root, copy.Root);
        File.Delete(copy.WriterLock);
        using var process = ChildProcess.Tool("run", "--project", copy.Root);
        await UntilAsync(() => File.Exists(copy.WriterLock), process.Exited);
        var clock = Stopwatch.StartNew();
        await Task.WhenAny(process.Exited, Task.Delay(killAfter, Cancellation));
        ToolResult result = await process.KillAsync();
        Assert.True(result.ExitCode is 0 or 137 or -1, result.Error);
        return (result.ExitCode != 0, clock.Elapsed);
    }
}
