using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace StreamCarbon.Tests.Harness;

/// <summary>What every test may need from outside itself.</summary>
internal static class Surroundings
{
    /// <summary>Only ends a test that would otherwise hang. Nothing is asserted about speed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(6);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static string InRepository(string path) => Path.GetFullPath($"../../{path}", Path.GetDirectoryName(ThisFile())!);

    /// <summary>Skips the test if the real data is not at hand.</summary>
    public static string RealData(string path)
    {
        string? root = Environment.GetEnvironmentVariable("STREAMCARBON_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(root), "STREAMCARBON_DATA does not name the folder of real data.");
        return Path.GetFullPath(Path.Combine(root, path));
    }

    public static async Task UntilAsync(Func<bool> condition, Task? unlessEnded = null)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            if (unlessEnded is { IsCompleted: true })
            {
                await unlessEnded;
                Assert.Fail("The run ended before the awaited thing happened.");
            }

            Assert.True(waited.Elapsed < Patience, "The awaited thing never happened.");
            await Task.Delay(10, Cancellation);
        }
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;
}
