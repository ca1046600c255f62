using StreamCarbon.Benchmarks.Speed;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Pipeline;

public sealed class KafkaSecurityTests
{
    private const string Password = "correct-horse-battery";

    [Fact]
    public async Task Sasl_takes_its_password_from_the_environment_and_no_log_or_commit_repeats_it()
    {
        await using var broker = new GatedMock(("carbon", Password));
        using var project =
            new TestProject(new MemoryTopics(), [.. broker.Settings, ("kafka.timeout_s", "3"), .. Sasl("${KAFKA_PASSWORD}")]);
        File.WriteAllText(project["plot.jsonl"], Wire.Plot("a", 0.1, 0.1, 2000, 100).Json);
        Task<ToolResult> RunAsync(string password, params string[] arguments) =>
            ChildProcess.RunAsync(
                "dotnet", [ChildProcess.ToolPath, .. arguments, "--project", project.Folder.Root], ("KAFKA_PASSWORD", password));

        ToolResult refused = await RunAsync($"{Password}-typo", "run");
        ToolResult[] admitted = [await RunAsync(Password, "ingest", "plots", project["plot.jsonl"]), await RunAsync(Password, "run")];

        Assert.All(admitted, result => result.Succeeded());
        Assert.Equal(1, project.Counts.Accepted);
        refused.Failed(1, "Cannot reach Kafka", "in state AUTH");
        Assert.All([refused, .. admitted], result => Assert.DoesNotContain(Password, result.Output + result.Error));
        AssertNotStored(project, project.Folder.Root);
    }

    [Fact]
    public async Task A_password_written_in_the_settings_stays_out_of_the_commits()
    {
        using var project = new TestProject(new MemoryTopics(), Sasl(Password));

        await project.Send(SmallWorld.Everything).RunAsync();

        AssertNotStored(project, project.Folder.Out);
    }

    [Fact]
    public async Task Tls_works_with_the_brokers_certificate_and_is_refused_without_it()
    {
        await using LegacyBroker broker = await LegacyBroker.StartAsync();
        (string, string)[] tls =
            [.. broker.Settings, ("kafka.bootstrap_servers", broker.TlsAddress), ("kafka.client.security.protocol", "ssl")];
        using var trusting = new TestProject(null, [.. tls, ("kafka.client.ssl.ca.location", broker.CertificateFile)]);
        using var wary = new TestProject(new MemoryTopics(), [.. tls, ("kafka.timeout_s", "2")]);

        await trusting.Send(SmallWorld.Plots(2000)).RunAsync();

        Assert.Equal(64, trusting.Counts.Accepted);
        (await ToolResult.RunAsync("run", "--project", wary.Folder.Root)).Failed(1, "certificate verify failed");
    }

    [Fact]
    public async Task An_unreachable_broker_is_named_and_status_still_answers()
    {
        string address = $"127.0.0.1:{KafkaServer.FreePorts(1)[0]}";
        using var project = new TestProject(new MemoryTopics(), ("kafka.bootstrap_servers", address), ("kafka.timeout_s", "1"));

        (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Failed(1, $"Cannot reach Kafka at {address}");

        Assert.Contains("unknown", (await ToolResult.RunAsync("status", "--project", project.Folder.Root)).Succeeded());
    }

    [Fact]
    public async Task An_unset_variable_is_named()
    {
        using var project = new TestProject(new MemoryTopics(), Sasl("${STREAMCARBON_NO_SUCH_VARIABLE}"));

        (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Failed(2, "STREAMCARBON_NO_SUCH_VARIABLE", "not set");
    }

    private static (string, string)[] Sasl(string password) =>
    [
        ("kafka.client.security.protocol", "sasl_plaintext"), ("kafka.client.sasl.mechanism", "PLAIN"),
        ("kafka.client.sasl.username", "carbon"), ("kafka.client.sasl.password", password),
    ];

    private static void AssertNotStored(TestProject project, string folder)
    {
        Assert.NotNull(project.Commits.Head());
        Assert.All(
            Directory.GetFiles(folder, "*", SearchOption.AllDirectories), file => Assert.DoesNotContain(Password, File.ReadAllText(file)));
    }
}
