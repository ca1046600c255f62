using System.Data.Common;
using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Learning.Stacking;
using StreamCarbon.Learning.Validation;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>An account and its model, for people.</summary>
internal sealed class AccountPage(Terminal terminal, Settings settings)
{
    private static readonly (string Name, double Mgc)[] Units = [("TgC", 1e6), ("GgC", 1e3), ("MgC", 1)];

    private double CarbonFraction => settings.Carbon.CarbonFraction;

    public void PrintRows(DbDataReader result)
    {
        List<Row> rows = [];
        while (result.Read())
        {
            rows.Add(new Row(Enumerable.Range(0, result.FieldCount).ToDictionary(result.GetName, result.GetValue)));
        }

        double largest = rows.Max(row => row["net_emission_mgc"] + row["net_sequestration_mgc"]) ?? 0;
        (string unit, double mgc) = Units.FirstOrDefault(unit => largest >= 10 * unit.Mgc, Units[^1]);
        string Carbon(double? value) => value is null ? "unknown" : $"{value / mgc:N1}";
        string WithSd(Row row, string name) => Carbon(row[$"{name}_mgc"]) + (row[$"{name}_sd_mgc"] is double sd ? $" ± {Carbon(sd)}" : "");

        terminal.Print($"Above-ground carbon, {settings.Accounts.Period}, in {unit} with one SD. A gain is positive.");
        Table(
            ["zone", "class", "area, ha", "opening", "net gain", "closing", "references", "outside applicability"],
            rows.Select(row => (string[])
            [
                row.Zone, row.Class, $"{row["area_ha"]:N0}", WithSd(row, "opening"), WithSd(row, "net_gain"), WithSd(row, "closing"),
                $"{row.Values["n_references"]:N0}", row["outside_applicability_pct"] is double outside ? $"{outside:F1} %" : "unknown",
            ]),
            textColumns: 2);
        string[] flows = ["net_sequestration", "net_emission", "conversion_emission", "degradation_emission", "other_emission"];
        Table(
            ["zone", "class", "sequestration", "emission", "by conversion", "by degradation", "other"],
            rows.Select(row => (string[])[row.Zone, row.Class, .. flows.Select(flow => Carbon(row[$"{flow}_mgc"]))]),
            textColumns: 2);
        PrintAreaLeftOut(rows);
        foreach (Row row in rows.Where(row => row.Zone == rows[0].Zone))
        {
            AccountGaps.Of(
                    row.Class, row["area_ha"]!.Value, row["no_opening_ha"]!.Value, row["unattributed_ha"]!.Value,
                    row.Values["unmapped_closing_codes"] as string, settings.Accounts)
                .ToList()
                .ForEach(gap => terminal.Log(Severity.Warning, "note", gap));
        }
    }

    public void PrintModel(ChangeModel model, AccountStatus status)
    {
        StackTest?[] tests = [model.RandomFolds, model.SpatialBlocks];
        string[] Both(string label, Func<StackTest, string> figure) =>
            [label, .. tests.Select(test => test is null ? "too few blocks" : figure(test))];
        string[] kinds = ["random folds", $"blocks of {model.BlockDegrees:G3} degrees"];

        terminal.Print();
        terminal.Print(
            $"Model {model.Id}, from {model.References:N0} references, of which {100 * status.ChangedShare:0.#} % have since changed.");
        Table(
            ["held out, in MgC/ha", .. kinds],
            [
                Both("RMSE, mean and SD of the folds", test => Spread(test, scores => CarbonFraction * scores.Rmse)),
                Both("Mean error, reference less map", test => Spread(test, scores => -CarbonFraction * scores.Bias)),
                Both("R2", test => Spread(test, scores => scores.R2)),
                Both("R2 of all folds together", test => Wording.R2(test.Pooled.R2)),
                Both("In the 90 % interval", test => $"{100 * test.Coverage:F1} %"),
                Both("RMSE of all folds together", test => $"{CarbonFraction * test.Pooled.Rmse:F2}"),
                .. model.Stack.Members.Select(
                    (member, index) => Both($"  {member.Name} alone", test => $"{CarbonFraction * test.MemberRmses[index]:F2}")),
            ]);
        Table(
            ["member", "tuned to", "weight"],
            model.Stack.Members.Zip(model.Stack.Weights, (member, weight) => new[] { member.Name, member.Setting, $"{weight:F2}" }),
            textColumns: 2);

        string[] names = [.. model.Covariates.Names];
        IEnumerable<string[]> Importance(IReadOnlyList<string> labels, int first) => labels.Index()
            .OrderByDescending(label => (model.SpatialBlocks ?? model.RandomFolds).Importance[first + label.Index])
            .Select(label => Both(label.Item, test => $"{CarbonFraction * RiseInRmse(test, first + label.Index):F2}"));
        Table(["rise in RMSE when a covariate is shuffled", .. kinds], Importance(names, first: 0));
        Table(["when a group is", .. kinds], Importance(model.Groups, first: names.Length));

        terminal.Print();
        terminal.Print($"Screened out: {string.Join(", ", model.Covariates.Dropped.DefaultIfEmpty("nothing"))}.");
        terminal.Print(model.Errors.Spatial is { } spatial
            ? $"Residuals are {100 * spatial.Share:F0} % correlated, over {spatial.RangeKm:G3} km."
            : "Sums have no SD, because too few references lie near each other to show how their errors are related.");
    }

    private static double RiseInRmse(StackTest test, int set) =>
        Math.Sqrt(Math.Max(0, Math.Pow(test.Pooled.Rmse, 2) + test.Importance[set])) - test.Pooled.Rmse;

    private static string Spread(StackTest test, Func<Scores, double?> figure) =>
        test.ByFold.Select(figure).OfType<double>().ToArray() is [_, _, ..] folds
            ? $"{folds.Mean():F2} ± {folds.StandardDeviation():F2}"
            : "undefined";

    private void PrintAreaLeftOut(List<Row> rows)
    {
        double boxHa = settings.Grid.ToRegion().Windows.Sum(
            window => window.Columns * Enumerable.Range(window.FirstRow, window.Rows).Sum(settings.Grid.Cells.AreaHa));
        double leftOutHa = boxHa - rows.Where(row => row.Zone == ZoneTotals.All).Sum(row => row["area_ha"]!.Value);
        if (leftOutHa > 1e-9 * boxHa && rows is [] or [{ Zone: ZoneTotals.All }, ..])
        {
            terminal.Print();
            terminal.Print($"{leftOutHa:N0} ha of the project's box have no covariates, and are not in the account.");
        }
    }

    private void Table(string[] header, IEnumerable<string[]> rows, int textColumns = 1)
    {
        terminal.Print();
        TextTable.Print(terminal, header, rows, column => column < textColumns);
    }

    /// <summary>A row of <see cref="OutputTables.Accounts"/>.</summary>
    private sealed record Row(Dictionary<string, object> Values)
    {
        public string Zone => (string)Values["zone"];

        public string Class => (string)Values["class"];

        public double? this[string column] => Values[column] as double?;
    }
}
