namespace StreamCarbon.Tests.Examples;

internal static class Example
{
    /// <summary>Runs an example's script with the tool under test first on the path.</summary>
    public static async Task<ToolResult> RunAsync(string name, params string[] arguments)
    {
        string path = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        ToolResult result = await ChildProcess.RunAsync("bash", [InRepository($"examples/{name}/run.sh"), .. arguments], ("PATH", path));
        result.Succeeded();
        return result;
    }
}
