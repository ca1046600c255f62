using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

public static class GrowthRatesFile
{
    /// <summary>No forest takes up this much a year for long.</summary>
    private const double MaxMgcHaYr = 20;

    /// <returns>MgC/ha/yr by region, where uptake is negative.</returns>
    public static Dictionary<double, double> Read(IntactSettings settings)
    {
        using var file = InputFile.Open(settings.RatesFile.Content, settings.RatesFile.Path);
        var table = NumberTable.Open(file, new TableOptions(), "code");
        int rate = table.Require("growth_mgc_ha_yr", "Growth rate [Mg/ha/yr]");
        Dictionary<double, double> rates = table.ByKey(table.Require("code"), _ => true).ToDictionary(
            row => (double)row.Key,
            row => table.Number(row.Value, rate) is double value && Math.Abs(value) <= MaxMgcHaYr
                ? value
                : throw table.Wrong(row.Value, rate, "is not a growth rate in MgC/ha/yr"));
        return rates switch
        {
            _ when !rates.Values.Any(value => value < 0) =>
                throw file.Error("no rate is negative. Growth takes carbon from the air, so it is."),
            _ when settings.DefaultRegion != 0 && !rates.ContainsKey(settings.DefaultRegion) =>
                throw file.Error($"it has no code {settings.DefaultRegion}, which intact.default_region names."),
            _ => rates,
        };
    }
}
