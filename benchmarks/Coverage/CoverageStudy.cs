using System.Text.Json;
using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Benchmarks.Coverage;

/// <summary>One published figure of one world, against the truth.</summary>
/// <param name="IndependentSdMgc">What the SD would be if the cells' errors were taken to be independent.</param>
internal sealed record Trial(string Figure, double ErrorMgc, double SdMgc, double IndependentSdMgc);

/// <summary>
/// How often the 95 % intervals of totals hold the truth, over simulated worlds run through the real pipeline with its defaults.
/// </summary>
internal static class CoverageStudy
{
    private const double Reach = 1.959964;

    private static readonly Box World = new(0, 0, SimulatedWorld.Side / 10.0, SimulatedWorld.Side / 10.0);

    public static async Task PrintAsync(int worlds)
    {
        Console.WriteLine($"Coverage of 95 % intervals over {worlds} SIMULATED worlds");
        Console.WriteLine();
        Console.WriteLine("| Figure | Covered | RMS of error / SD | Covered if cells were independent |");
        Console.WriteLine("|---|---|---|---|");
        foreach (IGrouping<string, Trial> trials in (await RunAsync(worlds)).GroupBy(trial => trial.Figure))
        {
            string Covered(Func<Trial, double> sd) =>
                $"{100.0 * trials.Count(trial => Math.Abs(trial.ErrorMgc) <= Reach * sd(trial)) / worlds:F1} %";
            double rms = trials.Select(trial => trial.ErrorMgc / trial.SdMgc).RootMeanSquare();
            Console.WriteLine(
                $"| {trials.Key} | {Covered(trial => trial.SdMgc)} | {rms:F2} | {Covered(trial => trial.IndependentSdMgc)} |");
        }
    }

    public static async Task<List<Trial>> RunAsync(int worlds)
    {
        var trials = new List<Trial>();
        foreach (SimulatedWorld world in Enumerable.Range(1, worlds).Select(seed => new SimulatedWorld(seed)))
        {
            var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-coverage-").FullName);
            try
            {
                await MapAsync(world, project);
                trials.AddRange([.. Judge(world, project, "zone", world.Zone), .. Judge(world, project, "all", World)]);
            }
            finally
            {
                Directory.Delete(project.Root, recursive: true);
            }
        }

        return trials;
    }

    private static async Task MapAsync(SimulatedWorld world, ProjectFolder project)
    {
        (double west, double south, double east, double north) = world.Zone;
        double[][] ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
        var zone =
            new { type = "Feature", properties = new { name = "zone" }, geometry = new { type = "Polygon", coordinates = new[] { ring } } };
        File.WriteAllText(Path.Combine(project.Root, "zone.geojson"), JsonSerializer.Serialize(zone));
        var settings = new Settings
        {
            Grid = new GridSettings { Box = World },
            Years = new YearSettings { FirstYear = SimulatedWorld.FirstYear, LastYear = SimulatedWorld.FirstYear + 1 },
            Zones = new ZoneSettings { File = new NamedFile(".geojson", "zone.geojson") },
        };
        using ITransport log = Transport.Open(project, settings);
        log.Append("covariates", world.Covariates(), CancellationToken.None);
        log.Append("plots", world.Plots(), CancellationToken.None);
        await new Processor(project, settings, log, new RunOptions()).RunAsync(CancellationToken.None);
    }

    private static Trial[] Judge(SimulatedWorld world, ProjectFolder project, string zone, Box box)
    {
        FormattableString inside =
            $"year = {SimulatedWorld.FirstYear + 1} AND lon BETWEEN {box.West} AND {box.East} AND lat BETWEEN {box.South} AND {box.North}";
        string sql = FormattableString.Invariant($"""
            SELECT carbon_mgc, carbon_sd_mgc, (SELECT sqrt(sum(carbon_sd_mgc ^ 2)) FROM stocks WHERE {inside}),
                   net_mgc, net_sd_mgc, (SELECT sqrt(sum(net_sd_mgc ^ 2)) FROM fluxes WHERE {inside})
            FROM totals WHERE zone = '{zone}' AND year = {SimulatedWorld.FirstYear + 1}
            """);
        double[] row = [];
        CommitQuery.Run(
            new OutputFolder(project),
            null,
            sql,
            result => row = result.Read() ? [.. Enumerable.Range(0, 6).Select(result.GetDouble)] : [],
            default);
        return
        [
            new($"Stock, {zone}", row[0] - world.CarbonMgc(1, box), row[1], row[2]),
            new($"Net change, {zone}", row[3] - (world.CarbonMgc(0, box) - world.CarbonMgc(1, box)), row[4], row[5]),
        ];
    }
}
