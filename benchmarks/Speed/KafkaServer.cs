using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Confluent.Kafka;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>A real Apache Kafka 0.9 with its ZooKeeper, on loopback, for the benchmarks and the tests. It needs only Java.</summary>
internal sealed class KafkaServer : IDisposable
{
    /// <summary>The environment variable that names the folder of its jars.</summary>
    public const string LibrariesVariable = "STREAMCARBON_KAFKA_LIBS";

    private readonly string libraries;
    private readonly string folder = Directory.CreateTempSubdirectory("streamcarbon-kafka-").FullName.Replace('\\', '/');
    private readonly int[] ports = FreePorts(3);
    private Process? zooKeeper;
    private Process? kafka;

    /// <param name="tlsSettings">Lines of the broker's settings, with which it also listens on <see cref="TlsAddress"/>.</param>
    public KafkaServer(string libraries, int partitions, string? tlsSettings = null)
    {
        this.libraries = libraries;
        File.WriteAllText(
            $"{folder}/zookeeper.properties",
            $"dataDir={folder}/zookeeper\nclientPort={ports[0]}\nclientPortAddress=127.0.0.1\ntickTime=500\n");
        File.WriteAllText($"{folder}/kafka.properties", $"""
            broker.id=0
            listeners=PLAINTEXT://{Address}{(tlsSettings is null ? "" : $",SSL://{TlsAddress}")}
            zookeeper.connect={ZooKeeperAddress}
            zookeeper.session.timeout.ms=6000
            zookeeper.connection.timeout.ms=60000
            log.dirs={folder}/kafka
            log.cleaner.enable=false
            num.partitions={partitions}
            offsets.topic.num.partitions=1
            offsets.topic.replication.factor=1
            {tlsSettings}
            """);
    }

    /// <summary>What a client needs beside the address.</summary>
    public static Dictionary<string, string> Client => new() { ["api.version.request"] = "false", ["broker.version.fallback"] = "0.9.0.1" };

    public string Address => $"127.0.0.1:{ports[1]}";

    public string TlsAddress => $"127.0.0.1:{ports[2]}";

    private string ZooKeeperAddress => $"127.0.0.1:{ports[0]}";

    public static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] free = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return free;
    }

    /// <summary>A killed broker cannot register again until ZooKeeper has forgotten it, so this may take several starts.</summary>
    public async Task StartAsync(TimeSpan patience, CancellationToken cancellation)
    {
        zooKeeper ??= Java("org.apache.zookeeper.server.ZooKeeperServerMain", $"{folder}/zookeeper.properties");
        Dictionary<string, string> client =
            new(Client) { ["bootstrap.servers"] = Address, ["log_level"] = "0", ["reconnect.backoff.max.ms"] = "100" };
        using IAdminClient admin = new AdminClientBuilder(client).Build();
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < patience; await Task.Delay(10, cancellation))
        {
            if (kafka is null or { HasExited: true })
            {
                Kill();
                kafka = Java("kafka.Kafka", $"{folder}/kafka.properties");
            }

            if (Answers(admin))
            {
                return;
            }
        }

        throw new TimeoutException($"Kafka did not start from {libraries}.");
    }

    /// <summary>Sends the broker SIGKILL. ZooKeeper goes on.</summary>
    public void Kill()
    {
        End(kafka);
        kafka = null;
    }

    /// <returns>Whether it succeeded.</returns>
    public async Task<bool> WidenAsync(string topic, int partitions, CancellationToken cancellation)
    {
        using Process command =
            Java("kafka.admin.TopicCommand", "--zookeeper", ZooKeeperAddress, "--alter", "--topic", topic, "--partitions", $"{partitions}");
        await command.WaitForExitAsync(cancellation);
        return command.ExitCode == 0;
    }

    public void Dispose()
    {
        Kill();
        End(zooKeeper);
        Directory.Delete(folder, recursive: true);
    }

    private static bool Answers(IAdminClient admin)
    {
        try
        {
            return admin.GetMetadata(TimeSpan.FromMilliseconds(500)).Brokers.Count > 0;
        }
        catch (KafkaException)
        {
            return false;
        }
    }

    private static void End(Process? process)
    {
        process?.Kill(entireProcessTree: true);
        process?.WaitForExit();
        process?.Dispose();
    }

    private Process Java(params string[] arguments)
    {
        string[] line = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", Path.Combine(libraries, "*"), .. arguments];
        var start = new ProcessStartInfo("java", line) { RedirectStandardOutput = true, RedirectStandardError = true };
        Process process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }
}
