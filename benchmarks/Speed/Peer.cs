using System.Diagnostics;
using System.Globalization;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>Runs a script in <c>peers/</c>, or this program, which times its own work and prints its figures on one line.</summary>
internal static class Peer
{
    /// <summary>Debian's packages are for the system's Python, which may not be the first on the path.</summary>
    private static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    public static double[] Run(string script, params object[] arguments) => Figures(
        script.EndsWith(".R", StringComparison.Ordinal) ? "Rscript" : Python, Path.Combine("peers", script), arguments);

    public static double[] RunOurselves(params object[] arguments) => Figures("dotnet", "StreamCarbon.Benchmarks.dll", arguments);

    private static double[] Figures(string program, string script, object[] arguments)
    {
        string[] line = [Path.Combine(AppContext.BaseDirectory, script), .. arguments.Select(argument => $"{argument}")];
        using Process process = Process.Start(new ProcessStartInfo(program, line) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. output.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(Number)]
            : throw new InvalidOperationException($"{script} failed. Peers need python3-sklearn, python3-pandas and r-cran-ranger.");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
