using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Harness;

/// <summary>A project on the <see cref="SmallWorld"/> grid that runs the real pipeline in this process, with a manual clock.</summary>
internal sealed class TestProject : IDisposable
{
    private readonly Scratch scratch = new();

    /// <param name="topics">Null opens what the settings name, as the tool does.</param>
    public TestProject(ITransport? topics = null, params (string Name, string Text)[] settings)
    {
        Folder = new ProjectFolder(Directory.CreateDirectory(scratch["project"]).FullName);
        Change([.. SmallWorld.Settings, .. topics is null ? [] : new[] { ("kafka.bootstrap_servers", "memory") }, .. settings]);
        Topics = topics ?? Transport.Open(Folder, Settings);
    }

    public ProjectFolder Folder { get; }

    public Settings Settings { get; private set; } = new();

    public ITransport Topics { get; }

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero));

    /// <summary>Those of the latest run.</summary>
    public ConcurrentQueue<RunEvent> Events { get; private set; } = [];

    public CommitLog Commits => new(new OutputFolder(Folder));

    public RecordCounts Counts => RecordCounts.Sum(Commits.Head()?.Stream.Counts.Values ?? []);

    public string this[string path] => Path.Combine(Folder.Root, path);

    /// <summary>The files that a clean run on these records gives.</summary>
    public static async Task<string[]> RebuildAsync(IEnumerable<Wire> records, params (string Name, string Text)[] settings)
    {
        using var clean = new TestProject(new MemoryTopics(partitions: 1), settings);
        await clean.Send(records).RunAsync();
        return clean.Files();
    }

    public TestProject Change(params (string Name, string Text)[] changes)
    {
        Settings = SettingsReader.Override(Settings, changes.Select(change => ("test", change.Name, change.Text)));
        File.WriteAllText(Folder.SettingsFile, SettingsWriter.ForPeople(Settings));
        return this;
    }

    public TestProject Send(params IEnumerable<Wire> records)
    {
        foreach (IGrouping<Topic, Wire> topic in records.GroupBy(record => record.Topic))
        {
            Topics.CreateTopics([topic.Key.Name()], Cancellation);
            Topics.Append(topic.Key.Name(), topic.Select(record => record.Message), Cancellation);
        }

        return this;
    }

    public async Task<Commit> RunAsync(RunOptions? options = null) => (await StartAsync(options ?? new RunOptions(), Cancellation))!;

    public Task<Commit?> StartAsync(RunOptions options, CancellationToken stop)
    {
        Events = [];
        RunOptions observed = options with { Clock = Clock, Observer = Events.Enqueue + options.Observer };
        return Task.Run(() => new Processor(Folder, Settings, Topics, observed).RunAsync(stop), Cancellation)
            .WaitAsync(Patience, Cancellation);
    }

    public Follower Follow(Action<RunEvent>? observer = null) => new(this, observer ?? (_ => { }));

    /// <returns>The result, and the files of the new project.</returns>
    public async Task<(ReplayResult Result, string[] Files)> ReplayAsync(Commit? commit, params (string Name, string Text)[] changes)
    {
        var target = new ProjectFolder(scratch[Guid.NewGuid().ToString("N")]);
        ReplayResult result = await new Replay(Folder, Settings, Topics, target, new RunOptions()).RunAsync(
            commit, settings =>
                SettingsReader.Override(settings, changes.Select(change => ("test", change.Name, change.Text))), Cancellation);
        return (result, Published.Files(target.Root));
    }

    /// <summary>Runs a command on this project, in this process.</summary>
    public Task<ToolResult> ToolAsync(params string[] arguments) => ToolResult.RunAsync([.. arguments, "--project", Folder.Root]);

    public string[] Files() => Published.Files(Folder.Root);

    public object?[][] Query(string sql, long? commit = null) => Published.Query(Folder, sql, commit);

    public double Number(string sql) =>
        Convert.ToDouble(Assert.Single(Assert.Single(Query(sql))), System.Globalization.CultureInfo.InvariantCulture);

    public void Dispose()
    {
        Topics.Dispose();
        scratch.Dispose();
    }
}
