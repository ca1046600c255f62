using System.Text;
using StreamCarbon.Cli;

namespace StreamCarbon.Tests.Harness;

internal sealed record ToolResult(int ExitCode, string Output, string Error)
{
    /// <summary>Runs the command line in this process.</summary>
    public static Task<ToolResult> RunAsync(params string[] arguments) => PipeAsync("", arguments);

    public static async Task<ToolResult> PipeAsync(string input, params string[] arguments)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error);
        int exitCode = await Task.Run(() => Tool.RunAsync(arguments, terminal, Cancellation), Cancellation);
        return new ToolResult(exitCode, output.ToString(), error.ToString());
    }

    /// <returns>The standard output.</returns>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return Output;
    }

    public void Failed(int exitCode, params string[] mentioning)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}: {Error}");
        Assert.All(mentioning, text => Assert.True(Error.Contains(text), $"No \"{text}\" in: {Error}"));
        Assert.DoesNotContain("   at ", Error);
    }
}
