using System.CommandLine;
using System.Data;
using StreamCarbon.Carbon.Budget;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Ingest.References;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

internal sealed class BudgetCommand : Command
{
    /// <summary>The world's live biomass is about 380 PgC (Xu et al. 2021). Under half of that is surely a part of the world.</summary>
    private const double LeastGlobalPgc = 190;

    private readonly Terminal terminal;
    private readonly Argument<string> file =
        new("FILE") { Description = "The Global Carbon Budget's workbook, or a CSV of its main sheet." };
    private readonly TableReadingOptions reading = new();
    private readonly Option<string> format = CommonOptions.Format;
    private readonly Option<string> zone =
        new("--zone") { Description = "The zone of the totals.", HelpName = "NAME", DefaultValueFactory = _ => ZoneTotals.All };

    private readonly Option<string?> totals = new("--totals")
    {
        Description = "Instead of the project's totals, a table with year, emission_mgc and removal_mgc, or the same in _pgc.",
        HelpName = "FILE",
    };

    public BudgetCommand(Terminal terminal)
        : base("budget", "Close the global carbon budget with live biomass, and show what is left over each year (Xu et al. 2021, Eq. 1).")
    {
        this.terminal = terminal;
        Add(file);
        Array.ForEach<Option>([totals, zone, format, .. reading.All], Add);
        this.SetStoppableAction(Run);
    }

    private static DataTable Tabulate(IEnumerable<(int Year, GlobalFluxes Global, LandFluxes Land)> years)
    {
        var table = new DataTable { Columns = { { "year", typeof(int) } } };
        string[] names = ["fossil", "ocean_sink", "atmospheric_growth", "emission", "removal", "imbalance", "land_sd"];
        Array.ForEach(names, name => table.Columns.Add($"{name}_pgc", typeof(double)));
        table.Columns.Add("reason", typeof(string));
        foreach ((int year, GlobalFluxes global, LandFluxes land) in years)
        {
            double?[] terms = [global.FossilPgc, global.OceanSinkPgc, global.AtmosphericGrowthPgc, land.EmissionPgc, land.RemovalPgc];
            double? imbalance = terms is [double fossil, double ocean, double air, double emission, double removal]
                ? BudgetImbalance.Of(fossil, ocean, air, emission, removal)
                : null;
            string? reason = imbalance is not null ? null
                : terms.Take(3).Contains(null) ? "the budget lacks a term"
                : land.EmissionPgc is null ? "no emission, as in a first year"
                : "no removal, as in a carried year";
            table.Rows.Add([year, .. terms, imbalance, imbalance is null ? null : land.NetSdPgc, reason]);
        }

        return table;
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        SortedDictionary<int, GlobalFluxes> global =
            BudgetFiles.ReadGlobal(CommonOptions.NotAnOption(parsed.GetRequiredValue(file))!, reading.Read(parsed));
        string name = parsed.GetRequiredValue(zone);
        SortedDictionary<int, LandFluxes> land = parsed.GetValue(totals) is string path
            ? BudgetFiles.ReadLand(path, name, reading.Read(parsed))
            : ReadProject(parsed.ProjectOf(), name, stop);
        int[] years = [.. land.Keys.Intersect(global.Keys)];
        if (years.Length == 0)
        {
            throw new InputException(
                land.Count == 0 ? $"There are no totals for the zone \"{name}\"." : "The budget and the totals have no year in common.");
        }

        if (years.Length < land.Count)
        {
            terminal.Log(Severity.Info, "note", $"The budget does not have {string.Join(", ", land.Keys.Except(years))}.");
        }

        if (land.Values.Average(year => year.RemovalPgc) > 0)
        {
            terminal.Log(Severity.Warning, "sign", "On average the removals are positive, which means a source. Uptake must be negative.");
        }

        using DataTable table = Tabulate(years.Select(year => (year, global[year], land[year])));
        new ResultPrinter(terminal).In(parsed.GetRequiredValue(format))(table.CreateDataReader());
        double[] imbalances = [.. table.Rows.Cast<DataRow>().Select(row => row["imbalance_pgc"]).OfType<double>()];
        if (parsed.GetValue(format) == "table" && imbalances.Length > 0)
        {
            terminal.Print();
            terminal.Print($"The mean imbalance of {Wording.Quantity(imbalances.Length, "year")} is {imbalances.Average():F2} PgC a year. "
                + $"Negative is a sink that is not accounted for.");
        }
    }

    private SortedDictionary<int, LandFluxes> ReadProject(ProjectFolder project, string name, CancellationToken stop)
    {
        double maxCarriedShare = SettingsReader.Load(project).Trends.MaxCarriedShare;
        var years = new SortedDictionary<int, LandFluxes>();
        double mostCarbonPgc = 0;
        const string Sql = "SELECT zone, year, emission_mgc, removal_mgc, net_sd_mgc, carbon_mgc, carried_area_ha / area_ha FROM totals";
        CommitQuery.Run(new OutputFolder(project), number: null, Sql, ReadRows, stop);
        if (years.Count > 0 && mostCarbonPgc < LeastGlobalPgc)
        {
            terminal.Log(
                Severity.Warning,
                "regional",
                $"The totals hold {mostCarbonPgc:0.###} PgC of the world's 380 or so. The rest of the land's fluxes are in the imbalance.");
        }

        return years;

        void ReadRows(System.Data.Common.DbDataReader rows)
        {
            double? Pgc(int column) => rows.IsDBNull(column) ? null : rows.GetDouble(column) / BudgetFiles.MgPerPg;
            while (rows.Read())
            {
                if (rows.GetString(0) == name)
                {
                    // The removal of a year that is partly carried is that of only a part of the land.
                    years[(int)rows.GetInt64(1)] = new LandFluxes(Pgc(2), rows.GetDouble(6) <= maxCarriedShare ? Pgc(3) : null, Pgc(4));
                    mostCarbonPgc = Math.Max(mostCarbonPgc, Pgc(5) ?? 0);
                }
            }
        }
    }
}
