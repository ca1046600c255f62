using System.CommandLine;
using System.Globalization;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class ReplayCommand : Command
{
    private static readonly string[] TimeFormats =
        ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK"];

    private readonly Terminal terminal;
    private readonly Option<string> into =
        new("--into") { Description = "The folder of the new project.", HelpName = "DIR", Required = true };
    private readonly Option<long?> toCommit = new("--to-commit") { Description = "Reproduce this commit, and verify it.", HelpName = "N" };
    private readonly Option<string[]> changes = CommonOptions.SettingsToChange;
    private readonly Option<bool> acceptLoss = CommonOptions.AcceptLoss;

    private readonly Option<string?> toTime = new("--to-time")
    {
        Description = "Reproduce the commit that was current at this ISO 8601 time, which is UTC unless it says otherwise.",
        HelpName = "TIME",
    };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Build a new project from the topics' history: all of it, or exactly what a commit published.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([into, toCommit, toTime, changes, acceptLoss], Add);
        SetAction(RunAsync);
    }

    private static Commit CommitAt(CommitLog commits, string text) =>
        DateTimeOffset.TryParseExact(
            text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? commits.At(time) ?? throw new InputException($"--to-time {text}: nothing had been published by then.")
            : throw new InputException($"--to-time {text}: this is not an ISO 8601 time, such as 2024-03-31T12:00:00Z.");

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder source = parsed.ProjectOf();
        ProjectFolder target = CommonOptions.FolderNamed(parsed.GetRequiredValue(into));
        Settings present = SettingsReader.Load(source);
        Commit? original = OriginalOf(parsed, new CommitLog(new OutputFolder(source)));
        using ITransport transport = Transport.Open(source, present);
        ReplayResult result = await terminal.WithProgressAsync(bar =>
        {
            var options =
                new RunOptions { AcceptLoss = parsed.GetValue(acceptLoss), Observer = new RunLog(terminal, bar, present).Observe };
            var replay = new Replay(source, present, transport, target, options);
            Settings Change(Settings settings) =>
                SettingsReader.Override(settings, parsed.SettingChanges(changes)).FindFilesFromHere(source);
            return replay.RunAsync(original, Change, stop);
        });

        if (result.Differences is [_, ..] differences)
        {
            string release = original!.ProductVersion == Product.Version
                ? ""
                : $" It was made by release {original.ProductVersion}: use that.";
            throw new OperationalException(
                $"{target.Root} does not reproduce commit {original.Number}. These differ: {string.Join(", ", differences)}.{release}");
        }

        terminal.Print((original, result.Differences) switch
        {
            (null, _) => $"Rebuilt the project in {target.Root}.",
            (_, null) => $"Rebuilt the project in {target.Root}, from the records of commit {original.Number} under other settings.",
            _ => $"Reproduced commit {original.Number} in {target.Root}. "
                + $"Verified: the model and all {original.Manifests.Count} table digests match.",
        });
    }

    private Commit? OriginalOf(ParseResult parsed, CommitLog commits) => (parsed.GetValue(toCommit), parsed.GetValue(toTime)) switch
    {
        (null, null) => null,
        (long number, null) => commits.Find(number),
        (null, string time) => CommitAt(commits, time),
        _ => throw new InputException("Give --to-commit or --to-time, not both."),
    };
}
