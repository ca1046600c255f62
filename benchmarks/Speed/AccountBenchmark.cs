using System.Diagnostics;
using StreamCarbon.Benchmarks.Coverage;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>A simulated country of a million cells and 20,000 references, with its account and without.</summary>
internal static class AccountBenchmark
{
    public const string Command = "timed-account";

    public static void Print()
    {
        var country = new SimulatedCountry(seed: 1, side: 1000, references: 20_000, waves: 50);
        Console.WriteLine("| Simulated country | References | Seconds | Peak, GB |\n|---|---|---|---|");
        foreach ((string name, AccountSettings accounts) in new[] { ("No account", new()), ("With it", country.Settings.Accounts) })
        {
            var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-account-").FullName);
            try
            {
                File.WriteAllText(project.SettingsFile, SettingsWriter.ForPeople(country.Settings with { Accounts = accounts }));
                using (ITransport log = Transport.Open(project, country.Settings))
                {
                    country.Write(log);
                }

                double[] figures = Peer.RunOurselves(Command, project.Root);
                Console.WriteLine($"| {name} | {figures[2]:N0} | {figures[0]:F0} | {figures[1]:F2} |");
            }
            finally
            {
                Directory.Delete(project.Root, recursive: true);
            }
        }
    }

    /// <summary>What the timed process does.</summary>
    public static async Task RunAsync(ProjectFolder project)
    {
        var clock = Stopwatch.StartNew();
        Settings settings = SettingsReader.Load(project);
        using ITransport log = Transport.Open(project, settings);
        Commit? commit = await new Processor(project, settings, log, new RunOptions()).RunAsync(CancellationToken.None);
        double peakGb = Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;
        Console.WriteLine($"{clock.Elapsed.TotalSeconds} {peakGb} {commit!.Account?.Model?.References ?? 0}");
    }
}
