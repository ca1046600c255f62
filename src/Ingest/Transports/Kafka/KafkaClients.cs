using System.Globalization;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Transports.Kafka;

/// <summary>Makes Kafka clients from the settings, and words their errors so that no secret is repeated.</summary>
internal sealed partial class KafkaClients
{
    /// <summary>The largest record, with room for its key and the batch around it.</summary>
    public const int MaxBatchBytes = MessageLimits.MaxBytes + (64 << 10);

    private readonly KafkaSettings settings;
    private readonly Dictionary<string, string> overrides;
    private readonly List<string> secrets = [];
    private volatile string? lastError;

    public KafkaClients(KafkaSettings settings)
    {
        this.settings = settings;
        overrides = settings.Client.ToDictionary(property => property.Key, property => Expand(property.Key, property.Value));
        secrets.AddRange(overrides.Where(property => SecretName().IsMatch(property.Key)).Select(property => property.Value));
    }

    public TimeSpan Timeout => TimeSpan.FromSeconds(settings.TimeoutS);

    /// <summary>Whether the settings say that the broker is older than 0.10.</summary>
    public bool IsBrokerAncient => overrides.GetValueOrDefault("api.version.request") == "false";

    public bool Overrides(string property) => overrides.ContainsKey(property);

    /// <summary>
    /// Partitions are assigned, and no group is joined: the commits hold the offsets. A consumer that is not polled during a long
    /// stall is therefore never evicted, and librdkafka stops fetching once its bounded queue is full.
    /// </summary>
    public IConsumer<byte[]?, byte[]?> NewConsumer() => Build(
        new()
        {
            ["group.id"] = settings.TopicPrefix,
            ["enable.auto.commit"] = "false",
            ["enable.auto.offset.store"] = "false",
            ["enable.partition.eof"] = "true",
            ["auto.offset.reset"] = "error",
            ["fetch.queue.backoff.ms"] = "10",
            ["fetch.wait.max.ms"] = "50",
            ["queued.max.messages.kbytes"] = "32768",
            ["dotnet.consumer.consume.result.fields"] = "topic",
        },
        properties => new ConsumerBuilder<byte[]?, byte[]?>(properties)
            .SetLogHandler((_, line) => Remember(line))
            .SetErrorHandler((_, error) => Remember(error))
            .Build());

    /// <summary>
    /// One request in flight keeps a key's corrections in order through retries, with or without broker support for idempotence.
    /// </summary>
    public IProducer<byte[]?, byte[]?> NewProducer() => Build(
        new()
        {
            ["partitioner"] = "murmur2_random",
            ["acks"] = "all",
            ["max.in.flight.requests.per.connection"] = "1",
            ["compression.type"] = "gzip",
            ["compression.level"] = "1",
            ["linger.ms"] = "20",
            ["queue.buffering.max.kbytes"] = "65536",
            ["message.max.bytes"] = MaxBatchBytes.ToString(CultureInfo.InvariantCulture),
            ["message.timeout.ms"] = (settings.TimeoutS * 4000).ToString(CultureInfo.InvariantCulture),
            ["dotnet.producer.delivery.report.fields"] = "none",
        },
        properties => new ProducerBuilder<byte[]?, byte[]?>(properties)
            .SetLogHandler((_, line) => Remember(line))
            .SetErrorHandler((_, error) => Remember(error))
            .Build());

    /// <summary>A refusal stops the run. Anything else may pass, and is worth another try.</summary>
    public OperationalException Failure(Error error) =>
        error.IsFatal
            || error.Code is ErrorCode.TopicAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed or ErrorCode.MsgSizeTooLarge
            ? new OperationalException($"Kafka at {settings.BootstrapServers} refused a request: {Redact(error.Reason)}.")
            : Unavailable(error.Reason);

    public BrokerUnavailableException Unavailable(string cause)
    {
        string detail = Interlocked.Exchange(ref lastError, null) ?? cause;
        return new BrokerUnavailableException(
            $"Cannot reach Kafka at {settings.BootstrapServers}: {Redact(detail)}. Check the broker, and [kafka] in streamcarbon.toml.");
    }

    [GeneratedRegex(@"\$\{([^}]*)\}")]
    private static partial Regex Variable();

    [GeneratedRegex(@"password|secret|passphrase|\.pem$|\.config$")]
    private static partial Regex SecretName();

    private string Expand(string property, string text) => Variable().Replace(text, match =>
    {
        string name = match.Groups[1].Value;
        string value = Environment.GetEnvironmentVariable(name)
            ?? throw new InputException($"[kafka.client] \"{property}\" needs the environment variable {name}, which is not set.");
        secrets.Add(value);
        return value;
    });

    private string Redact(string text) => secrets
        .Where(secret => secret.Length > 0)
        .OrderByDescending(secret => secret.Length)
        .Aggregate(text.TrimEnd('.'), (redacted, secret) => redacted.Replace(secret, "***"));

    /// <summary>A failed call says only "transport failure". The reason, such as a refused password, comes through this callback.</summary>
    private void Remember(Error error)
    {
        if (error.Code != ErrorCode.Local_AllBrokersDown)
        {
            lastError = error.Reason;
        }
    }

    /// <summary>A broker that hangs up, as one does on a wrong password or protocol, is only logged. No log line is printed.</summary>
    private void Remember(LogMessage line)
    {
        if (line.Facility == "FAIL")
        {
            lastError = line.Message[(line.Message.IndexOf("]: ", StringComparison.Ordinal) + 2)..].TrimStart();
        }
    }

    /// <summary>
    /// The user's properties come last, so that they win even when given under another of librdkafka's names for the same thing.
    /// </summary>
    private T Build<T>(Dictionary<string, string> defaults, Func<IEnumerable<KeyValuePair<string, string>>, T> build)
    {
        defaults["bootstrap.servers"] = settings.BootstrapServers;
        defaults["client.id"] = "streamcarbon";
        defaults["reconnect.backoff.max.ms"] = "1000";
        try
        {
            return build([.. defaults.Where(property => !overrides.ContainsKey(property.Key)), .. overrides]);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw new InputException($"[kafka.client] in streamcarbon.toml: {Redact(error.Message)}.");
        }
    }
}
