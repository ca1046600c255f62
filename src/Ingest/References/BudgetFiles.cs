using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Ingest.References;

/// <summary>A year of the Global Carbon Budget. All three are positive.</summary>
public sealed record GlobalFluxes(double? FossilPgc, double? OceanSinkPgc, double? AtmosphericGrowthPgc);

/// <summary>A year of live biomass. Toward the atmosphere is positive.</summary>
public sealed record LandFluxes(double? EmissionPgc, double? RemovalPgc, double? NetSdPgc);

/// <summary>The two tables that <c>budget</c> reads.</summary>
public static class BudgetFiles
{
    public const double MgPerPg = 1e9;

    /// <summary>Twice today's fossil emissions, and well under the same in CO2.</summary>
    private const double MaxGlobalPgc = 20;

    /// <summary>From the published workbook, or a CSV of its main sheet.</summary>
    public static SortedDictionary<int, GlobalFluxes> ReadGlobal(string path)
    {
        var table = NumberTable.Open(new InputFile(path, path), key: "year");
        int[] columns = [table.Require("fossil", "fuel"), table.Require("ocean"), table.Require("atm_growth", "atmospheric growth", "atmosphere")];
        return new(table.ByKey(table.Require("year"), _ => true).ToDictionary(row => row.Key, row =>
        {
            double?[] values = Array.ConvertAll(columns, column => table.Number(row.Value, column) is var value && value is null or (>= 0 and <= MaxGlobalPgc)
                ? value
                : throw table.Wrong(row.Value, column, $"is not from 0 to {MaxGlobalPgc} PgC a year. Give carbon and not CO2, and sinks as positive"));
            return new GlobalFluxes(values[0], values[1], values[2]);
        }));
    }

    /// <summary>From a table like <c>totals</c>, in MgC or PgC as its columns' names say.</summary>
    public static SortedDictionary<int, LandFluxes> ReadLand(string path, string zone)
    {
        var table = NumberTable.Open(new InputFile(path, path), key: "year");
        (string unit, double perPg) = table.Source.Find("emission_pgc") is null ? ("mgc", MgPerPg) : ("pgc", 1);
        int Column(string name) => table.Source.Find($"{name}_{unit}") ?? throw table.Source.Lacks($"it needs emission_mgc and removal_mgc, or the same in _pgc.");
        (int emission, int removal, int? sd, int? zones) = (Column("emission"), Column("removal"), table.Source.Find($"net_sd_{unit}"), table.Source.Find("zone"));
        return new(table.ByKey(table.Require("year"), row => zones is not int column || row.Values[column] == zone).ToDictionary(
            row => row.Key,
            row => new LandFluxes(
                table.Number(row.Value, emission) / perPg,
                table.Number(row.Value, removal) / perPg,
                sd is int column ? table.Number(row.Value, column) / perPg : null)));
    }
}
