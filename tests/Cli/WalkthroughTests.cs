using StreamCarbon.Contracts;

namespace StreamCarbon.Tests.Cli;

/// <summary>Types the README and then the tutorial into a shell, as a new user would, with the tool that the README installs.</summary>
public sealed class WalkthroughTests : IDisposable
{
    private readonly Scratch scratch = new();
    private string folder;

    public WalkthroughTests() => folder = Directory.CreateDirectory(scratch["clone"]).FullName;

    [Fact]
    public async Task Every_command_of_the_readme_and_the_tutorial_works()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The commands are for a POSIX shell.");

        await FollowReadmeAsync();
        Assert.True(File.Exists(Path.Combine(folder, "streamcarbon-demo", "report.html")));
        string output = await FollowTutorialAsync();

        Assert.Contains("Emissions in the whole project for 2023", output);
        Assert.Contains("north-road", output);
        Assert.Contains("Verified", output);
        Assert.Equal(1800.0, Published.Query(new ProjectFolder(folder), "SELECT sum(cleared_ha) FROM disturbance")[0][0]);
        Assert.All(["report.html", "emission.tif"], file => Assert.True(File.Exists(Path.Combine(folder, file))));
    }

    public void Dispose() => scratch.Dispose();

    private async Task FollowReadmeAsync()
    {
        foreach (string line in Manual.Blocks("README.md", "sh").SelectMany(block => block.Trim().Split('\n')))
        {
            // This is the command that is running now.
            if (line.StartsWith("dotnet test", StringComparison.Ordinal))
            {
                Assert.Contains($"\n{line}", File.ReadAllText(InRepository(".ci/run")));
                continue;
            }

            // What the commands write goes to the scratch folder, and the tool into a home of its own.
            await TypeAsync(line
                .Replace("src/Cli", $"'{InRepository("src/Cli")}'")
                .Replace("dotnet tool", $"DOTNET_CLI_HOME='{scratch["home"]}' dotnet tool"));
        }
    }

    private async Task<string> FollowTutorialAsync()
    {
        string[] blocks = Manual.Blocks("docs/tutorial.md", "sh");
        int live = Array.FindIndex(blocks, block => block.Contains("--follow"));
        string output = await TypeAsync(string.Concat(blocks[..live]));
        using (ChildProcess secondTerminal = Shell($"exec {blocks[live].Replace("9464", "0")}"))
        {
            await secondTerminal.LogsAsync("Serving");
            output += await TypeAsync(blocks[live + 1]);
            await secondTerminal.LogsAsync("Commit 3:");
            (await secondTerminal.TerminateAsync()).Succeeded();
        }

        return output + await TypeAsync(string.Concat(blocks[(live + 2)..]));
    }

    /// <returns>All that was printed. The next commands start in the folder where these ended.</returns>
    private async Task<string> TypeAsync(string commands)
    {
        using ChildProcess shell = Shell($"{commands}\npwd > '{scratch["folder"]}'");
        ToolResult result = await shell.ResultAsync();
        string printed = result.Succeeded() + result.Error;
        folder = File.ReadAllText(scratch["folder"]).Trim();
        return printed;
    }

    /// <summary>Build servers are off, as they would outlive the shell and hold its output open.</summary>
    private ChildProcess Shell(string commands) => new(
        "sh",
        ["-ec", $"cd '{folder}'\n{commands}"],
        ("PATH", $"{scratch["home/.dotnet/tools"]}:{Environment.GetEnvironmentVariable("PATH")}"),
        ("MSBUILDDISABLENODEREUSE", "1"),
        ("UseSharedCompilation", "false"));
}
