using System.CommandLine;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.References;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Cli.Commands;

internal sealed class IngestCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> topic = new("TOPIC") { Description = $"One of {TopicNames}." };
    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "CSV, xlsx, Parquet, JSON Lines, GeoJSON, shapefile, GeoPackage, GeoTIFF, NetCDF-4 or GEDI's HDF5; "
            + "also in gzip or zip. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Check and report, and send nothing." };
    private readonly ReadingOptions reading = new();
    private readonly ProductOptions products = new();

    public IngestCommand(Terminal terminal)
        : base("ingest", "Turn files into records on a topic. Every row is checked before any is sent, and sending twice changes nothing.")
    {
        this.terminal = terminal;
        Array.ForEach<Argument>([topic, files], Add);
        Array.ForEach<Option>([dryRun, .. reading.All, .. products.All], Add);
        SetAction(RunAsync);
    }

    private static string TopicNames => string.Join(", ", Topics.All.Select(known => known.Name()));

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        string name = parsed.GetRequiredValue(topic);
        Topic known = Topics.Named(name) ?? throw new InputException($"There is no topic \"{name}\". Use {TopicNames}.");
        ImportOptions options = products.AddTo(reading.Read(parsed, known), parsed);
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingFiles.ReadForDecoding(SettingsReader.Load(project), project.Root);
        using var inputs = new Inputs(terminal);
        List<NamedPath> paths = await inputs.OpenAsync(parsed.GetRequiredValue(files), stop);
        using ITransport transport = Transport.Open(project, settings);
        var page = new ImportPage(terminal, parsed.GetValue(dryRun));
        IReadOnlyList<FileReport> reports = await terminal.WithProgressAsync(bar =>
        {
            using var import = new Import(settings, options, transport)
            {
                OnFile = file => bar.Begin($"Checking {Path.GetFileName(file)}"),
                OnRecord = () => bar.Advance(),
            };
            import.Check(paths, stop);
            import.RefuseBadRows("Nothing was sent");
            if (!page.IsDryRun)
            {
                bar.Begin($"Sending to {known.Name()}", import.Records);
                import.Send(stop);
            }

            return Task.FromResult(import.Reports);
        });
        reports.ToList().ForEach(page.Print);
    }
}
