using System.CommandLine;
using System.Text.Json;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.References;

namespace StreamCarbon.Cli.Commands;

internal sealed class NdviFitCommand : Command
{
    private readonly Argument<string> file =
        new("FILE") { Description = "A table of ndvi_total, lat and biomass_mg_ha, and optionally group and period." };

    private readonly Option<string[]> map =
        CommonOptions.Repeated("--map", "field=column", "The column of ndvi, lat, biomass, group or period.");
    private readonly Option<int> draws = NdviCommand.Draws("Simulated tables for the break test's critical values.");
    private readonly Option<bool> json =
        new("--json") { Description = "Print one JSON object, with exact numbers and every step of the sweeps." };
    private readonly TableReadingOptions reading = new();

    public NdviFitCommand(Terminal terminal)
        : base(
            "fit",
            "Fit the equation to a table of provinces, and test whether it holds across groups, ranges and periods. It needs no project.")
    {
        Add(file);
        Array.ForEach<Option>([map, draws, json, .. reading.All], Add);
        SetAction(parsed =>
        {
            (ProvinceRow[] rows, string biomass, int leftOut) =
                ProvincesFile.Read(CommonOptions.NotAnOption(parsed.GetRequiredValue(file))!, parsed.Pairs(map), reading.Read(parsed));
            terminal.Warn(leftOut > 0 ? [$"{Wording.Quantity(leftOut, "row")} with something in the column reason are left out."] : []);
            var diagnostics = new NdviDiagnostics(rows, parsed.GetValue(draws), seed: 1);
            if (parsed.GetValue(json))
            {
                terminal.Output.WriteLine(JsonSerializer.Serialize(diagnostics, StoredJson.Indented));
            }
            else
            {
                new DiagnosticsPage(terminal).Print(diagnostics, biomass);
            }
        });
    }
}
