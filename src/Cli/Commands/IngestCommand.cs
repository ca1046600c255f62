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
        Description = "JSON Lines, CSV, GeoJSON, or GeoTIFF for covariates. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly ReadingOptions reading = new();
    private readonly Option<string?> geometry =
        new("--geometry") { Description = "GeoJSON boundaries for a table's rows.", HelpName = "FILE" };

    private readonly Option<string?> join = new("--join")
    {
        Description = "The column that names each row's boundary. Write COLUMN=PROPERTY if the names differ.",
        HelpName = "COLUMN",
    };

    private readonly Option<string?> layer =
        new("--layer") { Description = "A raster's layer. [default: the file's name]", HelpName = "NAME" };

    private readonly Option<bool> categorical = new("--categorical") { Description = "Resample a raster by majority, not by mean." };

    public IngestCommand(Terminal terminal)
        : base("ingest", "Turn files into records on a topic. Every row is checked before any is sent, and sending twice changes nothing.")
    {
        this.terminal = terminal;
        Array.ForEach<Argument>([topic, files], Add);
        Array.ForEach<Option>([.. reading.All, geometry, join, layer, categorical], Add);
        SetAction(RunAsync);
    }

    private static string TopicNames => string.Join(", ", Topics.All.Select(known => known.Name()));

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ImportOptions options = OptionsOf(parsed);
        string[] paths = [.. parsed.GetRequiredValue(files).Select(path => CommonOptions.NotAnOption(path)!)];
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingFiles.ReadAllometry(SettingsReader.Load(project), project.Root);
        using var import = new Import(settings, options);
        using ITransport transport = Transport.Open(project, settings);
        await terminal.WithProgressAsync(async bar =>
        {
            foreach (string path in paths)
            {
                bar.Begin($"Checking {Path.GetFileName(path)}");
                await CheckAsync(import, path, () => bar.Advance(), stop);
                import.Reports[^1].Notes.ToList().ForEach(note => terminal.Log(Severity.Info, "note", note));
            }

            bar.Begin($"Sending to {options.Topic.Name()}", import.Records);
            import.Send(transport, () => bar.Advance(), stop);
            return import.Records;
        });

        foreach (FileReport report in import.Reports)
        {
            report.Faults.ToList().ForEach(fault => terminal.Log(Severity.Warning, "skipped", fault));
            string skipped = report.BadRows > 0 ? $", and skipped {Wording.Quantity(report.BadRows, "bad row")}" : "";
            terminal.Print($"{report.Name}: sent {Wording.Quantity(report.GoodRows, "record")} to {options.Topic.Name()}{skipped}.");
        }
    }

    /// <summary>A file is read more than once, so standard input, or a pipe with a name, is first copied to one.</summary>
    private async Task CheckAsync(Import import, string path, Action onRow, CancellationToken stop)
    {
        using Stream? source = path == "-" ? terminal.OpenInput() : File.Exists(path) ? File.OpenRead(path) : null;
        if (path != "-" && source is null or { CanSeek: true })
        {
            import.Check(path, path, onRow, stop);
            return;
        }

        string copy = Path.GetTempFileName();
        try
        {
            using (FileStream target = File.OpenWrite(copy))
            {
                await source!.CopyToAsync(target, stop).WaitAsync(stop);
            }

            import.Check(copy, path == "-" ? "stdin" : path, onRow, stop);
        }
        finally
        {
            File.Delete(copy);
        }
    }

    private ImportOptions OptionsOf(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(topic);
        Topic known = Topics.Named(name) ?? throw new InputException($"There is no topic \"{name}\". Use {TopicNames}.");
        return reading.Read(parsed, known) with
        {
            Geometry = parsed.GetValue(geometry),
            Join = parsed.GetValue(join),
            Layer = parsed.GetValue(layer),
            Categorical = parsed.GetValue(categorical),
        };
    }
}
