using System.Collections.Immutable;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Confluent.Kafka;
using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Ingest.Transports.Kafka;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>JSON footprints from Kafka to a commit, beside a bare loop that has the same client settings and discards them.</summary>
internal static class KafkaBenchmark
{
    /// <summary>The environment variable that names a broker to use. The benchmark's topics are left on it.</summary>
    private const string BrokerVariable = "STREAMCARBON_KAFKA";

    private const int Footprints = 2_000_000;
    private const int ShotsPerTrack = 4_000;

    public static async Task PrintAsync(int repeats)
    {
        string? address = Environment.GetEnvironmentVariable(BrokerVariable);
        using KafkaServer? server = string.IsNullOrEmpty(address) ? NewServer() : null;
        await (server?.StartAsync(TimeSpan.FromMinutes(1), CancellationToken.None) ?? Task.CompletedTask);
        KafkaSettings kafka = server is null
            ? new() { BootstrapServers = address! }
            : new() { BootstrapServers = server.Address, Client = KafkaServer.Client.ToImmutableSortedDictionary() };

        Console.WriteLine(
            $"{Footprints:N0} SIMULATED footprints on {(server is null ? address : "Apache Kafka 0.9")}, "
            + $"{Environment.ProcessorCount} threads, medians of {repeats}\n");
        Console.WriteLine("| Ids | Compression | Bare loop, records/s | To the commit, records/s | Share | CPU a record, bare and ours |");
        Console.WriteLine("|---|---|---|---|---|---|");
        await PrintRowAsync("Shot numbers", shot => $"{shot}", "gzip", kafka, repeats);
        await PrintRowAsync("Shot numbers", shot => $"{shot}", "none", kafka, repeats);
        await PrintRowAsync("Hashes", shot => $"{SeededRandom.Derive(0, shot):x16}", "gzip", kafka, repeats);
    }

    private static KafkaServer NewServer() => new(
        Environment.GetEnvironmentVariable(KafkaServer.LibrariesVariable) ?? throw new InvalidOperationException(
            $"Set {BrokerVariable} to a broker's address, or {KafkaServer.LibrariesVariable} to the jars of Apache Kafka 0.9."),
        new KafkaSettings().Partitions);

    /// <param name="compression">The producer's. <c>ingest</c> uses gzip, and without any the bare loop is at its fastest.</param>
    private static async Task PrintRowAsync(string ids, Func<long, string> idOf, string compression, KafkaSettings kafka, int repeats)
    {
        Settings settings = Planet.Settings with { Kafka = kafka with { TopicPrefix = $"streamcarbon-benchmark-{Guid.NewGuid():N}" } };

        // Kafka 0.9 finds an offset by walking through the producer's batch, and long ones would make it the bottleneck of both.
        var producer = kafka.Client.Add("compression.type", compression).Add("batch.size", "65536");
        int partitions = Send(settings.Kafka with { Client = producer }, Simulate(idOf));
        List<Cost> bare = [];
        List<Cost> ours = [];
        while (ours.Count < repeats)
        {
            bare.Add(Discard(settings.Kafka, partitions));
            ours.Add(await CommitAsync(settings));
        }

        (double bareRate, double ourRate) = (Rate(bare), Rate(ours));
        Console.WriteLine(
            $"| {ids} | {compression} | {bareRate:N0} | {ourRate:N0} | {100 * ourRate / bareRate:F0} % "
            + $"| {Micros(bare):F2} and {Micros(ours):F2} us |");
    }

    private static double Rate(List<Cost> runs) => Footprints / runs.Select(run => run.Wall.TotalSeconds).Median();

    private static double Micros(List<Cost> runs) => runs.Select(run => run.Cpu.TotalMicroseconds).Median() / Footprints;

    /// <summary>Like GEDI's: tracks of shots 60 m apart, numbered along the track, of which half pass the quality filter.</summary>
    private static IEnumerable<Message> Simulate(Func<long, string> idOf)
    {
        var random = new SeededRandom(1);
        for (int track = 0; track < Footprints / ShotsPerTrack; track++)
        {
            (double lat, double lon) = (-10 + (15 * random.NextDouble()), 10 + (15 * random.NextDouble()));
            DateOnly date = new DateOnly(2017, 1, 1).AddDays(2 * track);
            for (int kept = 0, step = 0; kept < ShotsPerTrack; kept++, step += 1 + random.Next(3))
            {
                string id = idOf(((1_000L + track) * 10_000_000_000_000) + 50_000_000_000 + step);
                double agb = 400 * random.NextDouble();
                string json = string.Create(
                    CultureInfo.InvariantCulture,
                    $$"""
                    {"id":"{{id}}","lat":{{lat + (step * 4e-4):F6}},"lon":{{lon + (step * 3.6e-4):F6}},"date":"{{date:O}}",
                    "agb_mg_ha":{{agb:F2}},"agb_sd_mg_ha":{{5 + (agb / 9):F2}},"tree_cover_pct":{{random.Next(101)}},"track":"O{{track}}"}
                    """);
                yield return new Message(Encoding.UTF8.GetBytes(id), Encoding.UTF8.GetBytes(json.ReplaceLineEndings("")));
            }
        }
    }

    /// <returns>The number of partitions.</returns>
    private static int Send(KafkaSettings kafka, IEnumerable<Message> footprints)
    {
        using var transport = new KafkaTransport(kafka);
        transport.CreateTopics([.. Contracts.Records.Topics.All.Select(Contracts.Records.Topics.Name), "updates"], CancellationToken.None);
        transport.Append("footprints", footprints, CancellationToken.None);
        return transport.CountPartitions("footprints", CancellationToken.None);
    }

    private static Cost Discard(KafkaSettings kafka, int partitions)
    {
        Func<Cost> cost = Cost.Start();
        using IConsumer<byte[]?, byte[]?> consumer = new KafkaClients(kafka).NewConsumer();
        consumer.Assign(
            Enumerable.Range(0, partitions).Select(partition => new TopicPartitionOffset($"{kafka.TopicPrefix}.footprints", partition, 0)));
        for (int read = 0; read < Footprints;)
        {
            read += consumer.Consume(millisecondsTimeout: 100) is { IsPartitionEOF: false } ? 1 : 0;
        }

        return cost();
    }

    /// <summary>A new project, from before its clients connect until the commit with its samples table is on disk.</summary>
    private static async Task<Cost> CommitAsync(Settings settings)
    {
        var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-kafka-").FullName);
        try
        {
            Func<Cost> cost = Cost.Start();
            Cost toCommit = default;
            var options = new RunOptions { Observer = news => _ = news is Committed ? toCommit = cost() : default };
            using var transport = new KafkaTransport(settings.Kafka);
            var commit = await new Processor(project, settings, transport, options).RunAsync(CancellationToken.None);
            return commit!.Stream.Counts.Values.Sum(counts => counts.Accepted) == Footprints
                ? toCommit
                : throw new InvalidOperationException("Not every footprint was accepted.");
        }
        finally
        {
            Directory.Delete(project.Root, recursive: true);
        }
    }

    /// <param name="Cpu">Of every thread of this process, and not of the broker.</param>
    private readonly record struct Cost(TimeSpan Wall, TimeSpan Cpu)
    {
        public static Func<Cost> Start()
        {
            GC.Collect();
            (long started, TimeSpan cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            return () => new Cost(Stopwatch.GetElapsedTime(started), Environment.CpuUsage.TotalTime - cpu);
        }
    }
}
