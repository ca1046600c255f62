using System.CommandLine;
using System.Text.Json;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Pipeline;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class ValidateCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };
    private readonly ReadingOptions reading = new();

    private readonly Option<string?> against = new("--against")
    {
        Description = "Compare the map with independent plots, read as `ingest` reads them, or with a raster of biomass in Mg/ha.",
        HelpName = "FILE",
    };

    public ValidateCommand(Terminal terminal)
        : base("validate", "Show the model's held-out accuracy, how often its intervals hold, and which layers matter.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([against, json, .. reading.All], Add);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingsReader.Load(project);
        Commit head = new CommitLog(new OutputFolder(project)).RequireHead();
        Validator validator = head.Model is null ? throw new InputException(Wording.Model(head, settings)) : new Validator(project, head);
        string? file = parsed.GetValue(against);
        if (file is null && reading.All.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is Option stray)
        {
            throw new InputException($"{stray.Name} says how to read the file of --against, and there is none.");
        }

        Comparison? comparison = file is null ? null : Compare(validator, file, parsed, stop);
        if (parsed.GetValue(json))
        {
            var report =
                new { Commit = head.Number, Model = head.Model.Id, validator.SpatialBlocks, validator.RandomFolds, Against = comparison };
            terminal.Output.WriteLine(JsonSerializer.Serialize(report, StoredJson.Indented));
            return;
        }

        terminal.Print($"Model {head.Model.Id}, of commit {head.Number}. Biomass is in Mg/ha, and bias is prediction less observation.");
        var page = new AccuracyPage(terminal);
        if (comparison is null)
        {
            page.Print("Held out by spatial blocks, like cells far from any sample", validator.SpatialBlocks);
            page.Print("Held out at random, like cells among the samples", validator.RandomFolds);
            return;
        }

        page.Print($"Against {file}", comparison.Accuracy);
        terminal.Print();
        terminal.Print($"Of these cells, {comparison.TrainedOn:N0} also trained the model and {comparison.Carried:N0} are carried. "
            + $"{comparison.OffTheMap:N0} more have no stock in their year, and are left out.");
    }

    private Comparison Compare(Validator validator, string file, ParseResult parsed, CancellationToken stop)
    {
        ImportOptions options = reading.Read(parsed, Topic.Plots);
        options = Import.IsRaster(file, options.Table) ? options with { Topic = Topic.Covariates, Layer = "agb_mg_ha" } : options;
        using var import = new Import(validator.Settings, options);
        import.Check([new NamedPath(file)], stop);
        IEnumerable<Change> reference = import.Changes();
        ImportPage.LogRemarks(terminal, import.Reports[0]);
        return validator.Compare(reference, stop);
    }
}
