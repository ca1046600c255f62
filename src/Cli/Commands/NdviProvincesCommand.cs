using System.CommandLine;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Pipeline.Provinces;

namespace StreamCarbon.Cli.Commands;

internal sealed class NdviProvincesCommand : Command
{
    private readonly Option<string> format = CommonOptions.Format;

    public NdviProvincesCommand(Terminal terminal)
        : base("provinces", "Show each inventory record beside the NDVI of its forest, or why it cannot be used.")
    {
        Add(format);
        SetAction(parsed =>
        {
            var queries = new ProvinceQueries(parsed.ProjectOf(), parsed.Head());
            WoodyBiomass kind = queries.Settings.Ndvi.Biomass;
            static double? IfMatched(MatchedProvince province, double value) => province.ForestHa > 0 ? value : null;
            new ResultPrinter(terminal).Print(
                parsed.GetRequiredValue(format),
                queries.Provinces().OrderBy(each => each.Record.Year).ThenBy(each => each.Record.Province, StringComparer.Ordinal),
                ("province", each => each.Record.Province),
                ("group", each => each.Record.Group is "" ? null : each.Record.Group),
                ("year", each => each.Record.Year),
                ("biomass_mg_ha", each => InventoryBiomass.Of(each.Record, kind)),
                ("ndvi_total", each => IfMatched(each, each.Ndvi)),
                ("lat", each => IfMatched(each, each.Lat)),
                ("forest_area_ha", each => each.Record.ForestAreaHa),
                ("matched_forest_ha", each => each.ForestHa),
                ("reason", each => each.Problem(kind)));
        });
    }
}
