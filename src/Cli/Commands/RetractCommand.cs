using System.CommandLine;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.History;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.References;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Cli.Commands;

internal sealed class RetractCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "A file that was ingested. It may since have been changed, moved or deleted.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Report, and withdraw nothing." };

    public RetractCommand(Terminal terminal)
        : base("retract", "Withdraw the records that a file contributed. The next run revises the tables.")
    {
        this.terminal = terminal;
        Add(files);
        Add(dryRun);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingFiles.ReadForDecoding(SettingsReader.Load(project), project.Root);
        using var inputs = new Inputs(terminal);
        List<NamedPath> paths = await inputs.OpenAsync(parsed.GetRequiredValue(files), stop);
        using ITransport transport = Transport.Open(project, settings);

        // Every file is found before any is withdrawn.
        List<Retraction> retractions = paths.ConvertAll(path => new Retraction(settings, transport, path, stop));
        foreach ((NamedPath file, Retraction retraction) in paths.Zip(retractions))
        {
            if (!parsed.GetValue(dryRun))
            {
                retraction.Send(stop);
            }

            string[] counts =
            [
                .. from topic in retraction.Counts
                   let noun = topic.Key == Topic.Covariates ? "value" : "record"
                   select $"{Wording.Quantity(topic.Value, noun)} from {topic.Key.Name()}",
            ];
            terminal.Print(counts.Length == 0
                ? $"{file.Name}: its records have all been withdrawn or replaced already."
                : $"{file.Name}: {(parsed.GetValue(dryRun) ? "would withdraw" : "withdrew")} {string.Join(", and ", counts)}.");
            retraction.Warnings.ToList().ForEach(warning => terminal.Log(Severity.Warning, "note", warning));
        }
    }
}
