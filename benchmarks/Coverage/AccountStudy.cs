using System.Data.Common;
using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning.Stacking;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Benchmarks.Coverage;

/// <summary>One country's account, against the truth.</summary>
/// <param name="CellCoverage">The share of the cells with no reference whose true change is in their 90 % interval.</param>
/// <param name="RmseRatio">Of the stack over its best member, on held-out blocks.</param>
/// <param name="Errors">Of each class's figures, in their SDs.</param>
internal sealed record AccountTrial(double CellCoverage, double RmseRatio, (string Figure, double Sds)[] Errors);

/// <summary>How often an account's intervals hold the truth, over simulated countries run through the real pipeline.</summary>
internal static class AccountStudy
{
    private const int Side = 80;
    private const int References = 600;

    public static async Task PrintAsync(int countries)
    {
        List<AccountTrial> trials = await RunAsync(countries);
        static string Range(IEnumerable<double> values, string format) =>
            $"{values.Mean().ToString(format, null)} | {values.Min().ToString(format, null)} | {values.Max().ToString(format, null)}";
        Console.WriteLine($"| Over {countries} SIMULATED countries | Mean | Least | Most |\n|---|---|---|---|");
        Console.WriteLine($"| Other cells in their 90 % interval | {Range(trials.Select(trial => trial.CellCoverage), "P1")} |");
        Console.WriteLine($"| RMSE of the stack over its best member's | {Range(trials.Select(trial => trial.RmseRatio), "F3")} |");
        Console.WriteLine($"\nThe stack is within 2 % of its best member, or better, in {trials.Count(trial => trial.RmseRatio <= 1.02)}.");
        Console.WriteLine("\n| Class totals | In the 90 % interval | In the 95 % | RMS of error / SD |\n|---|---|---|---|");
        foreach (var figure in trials.SelectMany(trial => trial.Errors).GroupBy(error => error.Figure, error => error.Sds))
        {
            double Within(double sds) => figure.Average(error => Math.Abs(error) <= sds ? 1 : 0);
            Console.WriteLine($"| {figure.Key} | {Within(1.644854):P1} | {Within(1.959964):P1} | {figure.RootMeanSquare():F2} |");
        }
    }

    public static async Task<List<AccountTrial>> RunAsync(int countries)
    {
        List<AccountTrial> trials = [];
        foreach (SimulatedCountry country in Enumerable.Range(1, countries).Select(seed => new SimulatedCountry(seed, Side, References)))
        {
            var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-account-").FullName);
            try
            {
                using ITransport log = Transport.Open(project, country.Settings);
                country.Write(log);
                Commit? commit = await new Processor(project, country.Settings, log, new RunOptions()).RunAsync(CancellationToken.None);
                var output = new OutputFolder(project);
                trials.Add(Judge(country, output, ActiveChangeModel.Stored(output, commit!.Account!.Model!).Model));
            }
            finally
            {
                Directory.Delete(project.Root, recursive: true);
            }
        }

        return trials;
    }

    private static AccountTrial Judge(SimulatedCountry country, OutputFolder output, ChangeModel model)
    {
        double fraction = country.Settings.Carbon.CarbonFraction;
        var cells = Rows(output, "SELECT class, lat, lon, area_ha, net_gain_q05_mgc_ha, net_gain_q95_mgc_ha FROM account_cells", row => (
            Class: row.GetString(0), Index: country.CellAt(row.GetDouble(1), row.GetDouble(2)), AreaHa: row.GetDouble(3),
            Lower: row.GetDouble(4), Upper: row.GetDouble(5)));
        double covered = cells.Where(cell => !country.Measured.Contains(cell.Index))
            .Average(cell => fraction * country[cell.Index].ChangeMgHa is var gain && gain >= cell.Lower && gain <= cell.Upper ? 1 : 0);

        IEnumerable<(string, double)> Errors(string figure, string column, Func<int, double> truth) =>
            Rows(output, $"SELECT class, {column}_mgc, {column}_sd_mgc FROM accounts", row => (figure, (row.GetDouble(1)
                - cells.Where(cell => cell.Class == row.GetString(0)).Sum(cell => fraction * cell.AreaHa * truth(cell.Index)))
                / row.GetDouble(2)));
        StackTest test = model.SpatialBlocks!;
        return new AccountTrial(covered, test.Pooled.Rmse / test.MemberRmses.Min(),
        [
            .. Errors("Opening", "opening", cell => country[cell].OpeningMgHa),
            .. Errors($"Net gain, classes {(country.ClassesDiffer ? "with their own rates" : "alike")}", "net_gain",
                cell => country[cell].ChangeMgHa),
            .. Errors("Closing", "closing", cell => country[cell].OpeningMgHa + country[cell].ChangeMgHa),
        ]);
    }

    private static List<T> Rows<T>(OutputFolder output, string sql, Func<DbDataReader, T> read)
    {
        List<T> rows = [];
        void Keep(DbDataReader result)
        {
            while (result.Read())
            {
                rows.Add(read(result));
            }
        }

        CommitQuery.Run(output, null, sql, Keep, CancellationToken.None);
        return rows;
    }
}
