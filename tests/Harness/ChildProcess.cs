using System.Collections.Concurrent;
using System.Diagnostics;

namespace StreamCarbon.Tests.Harness;

/// <summary>A real process, which is killed if it outlives its test.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string?> errorLines = [];
    private readonly Task<string> output;

    public ChildProcess(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) => errorLines.Enqueue(line.Data);
        process.BeginErrorReadLine();
        output = process.StandardOutput.ReadToEndAsync();
        Exited = process.WaitForExitAsync();
    }

    public static string ToolPath => Path.Combine(AppContext.BaseDirectory, "streamcarbon.dll");

    public Task Exited { get; }

    public string Error => string.Join('\n', errorLines);

    public static ChildProcess Tool(params string[] arguments) => new("dotnet", [ToolPath, .. arguments]);

    public static bool IsInstalled(string program) => Find(program) is not null;

    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    public static async Task<ToolResult> RunAsync(
        string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        using var child = new ChildProcess(program, arguments, environment);
        return await child.ResultAsync();
    }

    public Task LogsAsync(string text) => UntilAsync(() => Error.Contains(text), Exited);

    public async Task<ToolResult> ResultAsync()
    {
        await Exited.WaitAsync(Patience, CancellationToken.None);
        return new ToolResult(process.ExitCode, await output, Error);
    }

    /// <summary>SIGKILL.</summary>
    public Task<ToolResult> KillAsync()
    {
        process.Kill();
        return ResultAsync();
    }

    /// <summary>SIGTERM.</summary>
    public async Task<ToolResult> TerminateAsync()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        (await RunAsync("sh", ["-c", $"kill -TERM {process.Id}"])).Succeeded();
        return await ResultAsync();
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
