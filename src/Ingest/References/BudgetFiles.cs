using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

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
    public static SortedDictionary<int, GlobalFluxes> ReadGlobal(string path, TableOptions options)
    {
        using var file = InputFile.Open(new NamedPath(path), options.Table);
        var table = NumberTable.Open(file, options with { UsualSheet = "Global Carbon Budget" }, "year");
        int fossil = table.Require("fossil", "fossil emissions", "fossil emissions excluding carbonation", "fossil fuel and industry");
        (int ocean, int air) = (table.Require("ocean", "ocean sink"), table.Require("atm_growth", "atmospheric growth"));
        double? Term(SourceRow row, int column) =>
            table.Number(
                row,
                column,
                0,
                MaxGlobalPgc,
                $"is not from 0 to {MaxGlobalPgc} PgC a year. Give carbon and not CO2, and sinks as positive");

        return new(table.ByKey(table.Require("year"), _ => true)
            .ToDictionary(row => row.Key, row => new GlobalFluxes(Term(row.Value, fossil), Term(row.Value, ocean), Term(row.Value, air))));
    }

    /// <summary>From a table like <c>totals</c>, in MgC or PgC as its columns' names say.</summary>
    public static SortedDictionary<int, LandFluxes> ReadLand(string path, string zone, TableOptions options)
    {
        using var file = InputFile.Open(new NamedPath(path));
        var table = NumberTable.Open(file, options with { Table = null }, "year");
        (string unit, double perPg) = table.Source.Find("emission_pgc") is null ? ("mgc", MgPerPg) : ("pgc", 1);
        int Column(string name) =>
            table.Source.Find($"{name}_{unit}") ?? throw table.Source.Lacks($"it needs emission_mgc and removal_mgc, or the same in _pgc.");
        (int emission, int removal) = (Column("emission"), Column("removal"));
        (int? sd, int? zones) = (table.Source.Find($"net_sd_{unit}"), table.Source.Find("zone"));
        if (zones is null && zone != ZoneTotals.All)
        {
            throw table.Source.Lacks("--zone needs a column zone.");
        }

        double? Term(SourceRow row, int? column, double leastPgc) => column is int index
            ? table.Number(
                row, index, leastPgc * perPg, MaxGlobalPgc * perPg, $"is not from {leastPgc} to {MaxGlobalPgc} PgC a year") / perPg
            : null;
        return new(table.ByKey(table.Require("year"), row => zones is not int column || row.Values[column] == zone).ToDictionary(
            row => row.Key,
            row => new LandFluxes(Term(row.Value, emission, 0), Term(row.Value, removal, -MaxGlobalPgc), Term(row.Value, sd, 0))));
    }
}
