using System.CommandLine;
using System.Text.Json;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.Provinces;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Commands;

internal sealed class ValidateCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object." };
    private readonly ReadingOptions reading = new();
    private readonly BoundaryOptions boundaries = new();

    private readonly Option<string?> against = new("--against")
    {
        Description = "Compare the map with independent plots, read as `ingest` reads them, or with a raster of biomass in Mg/ha.",
        HelpName = "FILE",
    };

    private readonly Option<string?> inventory = new("--inventory")
    {
        Description = "Test the map against these provinces, read as `ingest inventory` reads them. [default: those on the topic]",
        HelpName = "FILE",
    };

    public ValidateCommand(Terminal terminal)
        : base("validate", "Show the model's held-out accuracy, how often its intervals hold, and which layers matter.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([against, inventory, json, .. reading.All, .. boundaries.All], Add);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings settings = SettingsReader.Load(project);
        Commit head = new CommitLog(new OutputFolder(project)).RequireHead();
        Validator validator = head.Model is null ? throw new InputException(Wording.Model(head, settings)) : new Validator(project, head);
        (string? file, string? provinces) = (parsed.GetValue(against), parsed.GetValue(inventory));
        if (file is not null && provinces is not null)
        {
            throw new InputException("Give --against or --inventory, and not both.");
        }

        Option[] unused = provinces is not null ? [] : file is not null ? boundaries.All : [.. reading.All, .. boundaries.All];
        if (unused.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is Option stray)
        {
            throw new InputException($"{stray.Name} says how to read the file of --against or --inventory, and there is none.");
        }

        Comparison? comparison = file is null ? null : Compare(validator, file, parsed, stop);
        InventoryComparison? oneToOne = file is not null ? null
            : provinces is not null ? validator.CompareInventory(
                Read(validator, provinces, boundaries.AddTo(reading.Read(parsed, Topic.Inventory), parsed), stop), stop)
            : head.Stream.Counts.GetValueOrDefault(Topic.Inventory).Accepted > 0 ? validator.CompareInventory(reference: null, stop)
            : null;
        if (parsed.GetValue(json))
        {
            var report = new
            {
                Commit = head.Number,
                Model = head.Model.Id,
                validator.SpatialBlocks,
                validator.RandomFolds,
                Against = comparison,
                Inventory = oneToOne,
            };
            terminal.Output.WriteLine(JsonSerializer.Serialize(report, StoredJson.Indented));
            return;
        }

        terminal.Print($"Model {head.Model.Id}, of commit {head.Number}. Biomass is in Mg/ha, and bias is prediction less observation.");
        var page = new AccuracyPage(terminal, head.Model);
        if (comparison is null)
        {
            if (provinces is null)
            {
                page.PrintHeldOut(validator.SpatialBlocks, validator.RandomFolds);
            }

            page.PrintInventory(provinces, oneToOne);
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
        return validator.Compare(Read(validator, file, options, stop), stop);
    }

    private Change[] Read(Validator validator, string file, ImportOptions options, CancellationToken stop)
    {
        using var import = new Import(validator.Settings, options);
        import.Check([new NamedPath(file)], stop);
        Change[] changes = [.. import.Changes()];
        ImportPage.LogRemarks(terminal, import.Reports[0]);
        return changes;
    }
}
