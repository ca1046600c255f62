using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Confluent.Kafka;

namespace StreamCarbon.Tests.Harness.Brokers;

/// <summary>
/// A real Apache Kafka 0.9 with its ZooKeeper, on loopback. It needs no container and can be killed and restarted. It has no
/// admin API, headers or idempotence, so it also shows that nothing depends on them.
/// </summary>
internal sealed class LegacyBroker(string libraries) : Broker
{
    private readonly Scratch scratch = new();
    private readonly int[] ports = FreePorts(3);
    private ChildProcess? zooKeeper;
    private ChildProcess? kafka;

    public override string Address => $"127.0.0.1:{ports[1]}";

    public string TlsAddress => $"127.0.0.1:{ports[2]}";

    public string CertificateFile => scratch["broker.pem"];

    public override Dictionary<string, string> Client =>
        new() { ["api.version.request"] = "false", ["broker.version.fallback"] = "0.9.0.1" };

    private string ZooKeeperAddress => $"127.0.0.1:{ports[0]}";

    public static async Task<LegacyBroker> StartAsync()
    {
        string? libraries = Environment.GetEnvironmentVariable("STREAMCARBON_KAFKA_LIBS");
        Assert.SkipWhen(string.IsNullOrEmpty(libraries), "STREAMCARBON_KAFKA_LIBS does not name the jars of Apache Kafka 0.9.");
        var broker = new LegacyBroker(libraries);
        try
        {
            broker.Configure();
            broker.zooKeeper = broker.Java("org.apache.zookeeper.server.ZooKeeperServerMain", broker.scratch["zookeeper.properties"]);
            await broker.ResumeAsync();
            return broker;
        }
        catch
        {
            await broker.DisposeAsync();
            throw;
        }
    }

    public static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] free = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return free;
    }

    public Task KillAsync() => kafka!.KillAsync();

    /// <summary>A killed broker cannot register again until ZooKeeper has forgotten it, so this may take several starts.</summary>
    public async Task ResumeAsync()
    {
        using IAdminClient admin = new AdminClientBuilder(ClientWith(("reconnect.backoff.max.ms", "100"))).Build();
        await UntilAsync(() =>
        {
            if (kafka is null or { Exited.IsCompleted: true })
            {
                kafka?.Dispose();
                kafka = Java("kafka.Kafka", scratch["kafka.properties"]);
            }

            try
            {
                return admin.GetMetadata(TimeSpan.FromMilliseconds(500)).Brokers.Count > 0;
            }
            catch (KafkaException)
            {
                return false;
            }
        });
    }

    public async Task WidenAsync(string topic, int partitions)
    {
        using ChildProcess command =
            Java("kafka.admin.TopicCommand", "--zookeeper", ZooKeeperAddress, "--alter", "--topic", topic, "--partitions", $"{partitions}");
        (await command.ResultAsync()).Succeeded();
    }

    public override ValueTask DisposeAsync()
    {
        kafka?.Dispose();
        zooKeeper?.Dispose();
        scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    private ChildProcess Java(params string[] arguments) =>
        new("java", ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", Path.Combine(libraries, "*"), .. arguments]);

    private void Configure()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllBytes(scratch["broker.p12"], certificate.Export(X509ContentType.Pkcs12, "test-only"));
        File.WriteAllText(CertificateFile, certificate.ExportCertificatePem());

        string root = scratch.Root.Replace('\\', '/');
        scratch.Write(
            "zookeeper.properties", $"dataDir={root}/zookeeper\nclientPort={ports[0]}\nclientPortAddress=127.0.0.1\ntickTime=500\n");
        scratch.Write("kafka.properties", $"""
            broker.id=0
            listeners=PLAINTEXT://{Address},SSL://{TlsAddress}
            zookeeper.connect={ZooKeeperAddress}
            zookeeper.session.timeout.ms=6000
            zookeeper.connection.timeout.ms=60000
            log.dirs={root}/kafka
            log.cleaner.enable=false
            num.partitions=3
            offsets.topic.num.partitions=1
            offsets.topic.replication.factor=1
            ssl.keystore.type=PKCS12
            ssl.keystore.location={root}/broker.p12
            ssl.keystore.password=test-only
            ssl.enabled.protocols=TLSv1.2
            """);
    }
}
