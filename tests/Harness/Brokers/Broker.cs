using Confluent.Kafka;
using Testcontainers.Kafka;

namespace StreamCarbon.Tests.Harness.Brokers;

/// <summary>Something that speaks the Kafka protocol on this machine, for the length of a test.</summary>
internal abstract class Broker : IAsyncDisposable
{
    /// <summary>A current Kafka if a Docker engine answers, and otherwise librdkafka's mock cluster.</summary>
    public const string Modern = "container or mock";

    public const string Legacy = "Apache Kafka 0.9";

    private static readonly Lazy<Task<bool>> DockerAnswers =
        new(async () => ChildProcess.IsInstalled("docker") && (await ChildProcess.RunAsync("docker", ["info"])).ExitCode == 0);

    public abstract string Address { get; }

    /// <summary>What a client needs beside the address.</summary>
    public virtual Dictionary<string, string> Client => [];

    public (string Name, string Text)[] Settings =>
        [("kafka.bootstrap_servers", Address), .. Client.Select(property => ($"kafka.client.{property.Key}", property.Value))];

    public static async Task<Broker> StartAsync(string kind) => kind == Legacy ? await LegacyBroker.StartAsync()
        : await DockerAnswers.Value ? await ContainerBroker.StartAsync()
        : new MockBroker();

    public Dictionary<string, string> ClientWith(params (string Name, string Value)[] more) =>
        new([new("bootstrap.servers", Address), new("log_level", "0"), .. Client, .. more.ToDictionary()]);

    public abstract ValueTask DisposeAsync();
}

/// <summary>It keeps 5 MiB of each partition, and drops older messages as retention would.</summary>
internal sealed class MockBroker : Broker
{
    private readonly IAdminClient host =
        new AdminClientBuilder(new Dictionary<string, string> { ["test.mock.num.brokers"] = "1" }).SetLogHandler((_, _) => { }).Build();

    public MockBroker() => Port = host.GetMetadata(Patience).Brokers[0].Port;

    public int Port { get; }

    public override string Address => $"127.0.0.1:{Port}";

    public override ValueTask DisposeAsync()
    {
        host.Dispose();
        return ValueTask.CompletedTask;
    }
}

internal sealed class ContainerBroker(KafkaContainer container) : Broker
{
    public override string Address => new Uri(container.GetBootstrapAddress()).Authority;

    public static async Task<Broker> StartAsync()
    {
        KafkaContainer container = new KafkaBuilder("confluentinc/cp-kafka:7.9.0").WithKRaft().Build();
        await container.StartAsync(Cancellation);
        return new ContainerBroker(container);
    }

    public override ValueTask DisposeAsync() => container.DisposeAsync();
}
