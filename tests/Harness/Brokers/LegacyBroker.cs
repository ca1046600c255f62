using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamCarbon.Benchmarks.Speed;

namespace StreamCarbon.Tests.Harness.Brokers;

/// <summary>
/// A real Apache Kafka 0.9 with its ZooKeeper, on loopback. It needs no container and can be killed and restarted. It has no
/// admin API, headers or idempotence, so it also shows that nothing depends on them.
/// </summary>
internal sealed class LegacyBroker : Broker
{
    private readonly Scratch scratch = new();
    private readonly KafkaServer server;

    private LegacyBroker(string libraries) => server = new KafkaServer(libraries, partitions: 3, ConfigureTls());

    public override string Address => server.Address;

    public string TlsAddress => server.TlsAddress;

    public string CertificateFile => scratch["broker.pem"];

    public override Dictionary<string, string> Client => KafkaServer.Client;

    public static async Task<LegacyBroker> StartAsync()
    {
        string? libraries = Environment.GetEnvironmentVariable(KafkaServer.LibrariesVariable);
        Assert.SkipWhen(string.IsNullOrEmpty(libraries), $"{KafkaServer.LibrariesVariable} does not name the jars of Apache Kafka 0.9.");
        var broker = new LegacyBroker(libraries);
        try
        {
            await broker.ResumeAsync();
            return broker;
        }
        catch
        {
            await broker.DisposeAsync();
            throw;
        }
    }

    public Task KillAsync() => Task.Run(server.Kill);

    public Task ResumeAsync() => server.StartAsync(Patience, Cancellation);

    public async Task WidenAsync(string topic, int partitions) =>
        Assert.True(await server.WidenAsync(topic, partitions, Cancellation).WaitAsync(Patience, Cancellation));

    public override ValueTask DisposeAsync()
    {
        server.Dispose();
        scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <returns>The broker's settings for it.</returns>
    private string ConfigureTls()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        File.WriteAllBytes(scratch["broker.p12"], certificate.Export(X509ContentType.Pkcs12, "test-only"));
        File.WriteAllText(CertificateFile, certificate.ExportCertificatePem());
        return $"""
            ssl.keystore.type=PKCS12
            ssl.keystore.location={scratch["broker.p12"].Replace('\\', '/')}
            ssl.keystore.password=test-only
            ssl.enabled.protocols=TLSv1.2
            """;
    }
}
