using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Learning.Linear;

namespace StreamCarbon.Cli.Printing;

/// <summary>The fit of the NDVI equation, for people.</summary>
internal sealed class DiagnosticsPage(Terminal terminal)
{
    private const double Level = 0.05;

    public void Print(NdviDiagnostics fit, string biomass)
    {
        terminal.Print($"1 / {biomass} = alpha + beta / (NDVI * latitude^2) + gamma * latitude");
        terminal.Print($"{fit.Provinces:N0} provinces, adjusted R2 {Wording.R2(fit.AdjustedR2)}, residual SD {fit.ResidualSd:G3}.");
        Table(
            ["", "estimate", "SE", "t", "p"],
            [["alpha", .. Cells(fit.Alpha)], ["beta", .. Cells(fit.Beta)], ["gamma", .. Cells(fit.Gamma)]]);
        if (fit.ByGroup.Length > 1)
        {
            Table(
                ["beta in", "provinces", "estimate", "SE", "t", "p"],
                fit.ByGroup.Select(group => (string[])[group.Group, $"{group.Provinces}", .. Cells(group.Beta)]));
            Table(
                ["test that", "F", "df", "p"],
                [
                    ["the groups have one intercept (Eq. 4)", .. Cells(fit.CommonIntercept)],
                    ["they have one slope (Eq. 6)", .. Cells(fit.CommonSlope)],
                    .. fit.Periods.SelectMany(Rows),
                ]);
        }

        Table(
            ["sweep", "subsamples", "with p below 0.05", "all are, from"],
            [Row("NDVI at least", fit.AboveNdvi), Row("north of", fit.NorthOf), Row("south of", fit.SouthOf)]);
        if (fit.Break is not BreakTest test)
        {
            terminal.Print();
            terminal.Print("There are too few provinces for the break test.");
            return;
        }

        Table(
            ["a break in (Eq. 7)", "at NDVI", "largest F", "critical F", "p"],
            [Row("the intercept", test.Intercept), Row("the slope", test.Slope), Row("both", test.Both)]);
        terminal.Print(
            $"Critical values are for 5 %, over {test.Thresholds} thresholds, from {test.Draws:N0} simulated tables with no break.");
    }

    private static string[] Cells(Estimate? estimate) =>
        estimate is null
            ? ["too few", "", "", ""]
            : [$"{estimate.Value:G6}", $"{estimate.StandardError:G4}", $"{estimate.T:F2}", $"{estimate.P:G2}"];

    private static string[] Cells(FTest? test) =>
        test is null ? ["singular", "", ""] : [$"{test.F:F2}", $"{test.Restrictions}, {test.DegreesOfFreedom}", $"{test.P:G2}"];

    private static string[][] Rows(SpaceAndTime periods)
    {
        string whose = periods.Group is "" ? "the periods" : $"the periods of {periods.Group}";
        return
        [
            [$"{whose} have one intercept (Eq. 9)", .. Cells(periods.Intercept)],
            ["they have one slope", .. Cells(periods.Slope)],
            ["they have both", .. Cells(periods.Both)],
        ];
    }

    private static string[] Row(string name, SweepFit[] sweep) =>
    [
        name, $"{sweep.Length}", $"{sweep.Count(step => step.Beta.P < Level)}",
        sweep.Reverse().TakeWhile(step => step.Beta.P < Level).LastOrDefault() is SweepFit from
            ? $"{from.Limit} ({from.Provinces} provinces)"
            : "never",
    ];

    private static string[] Row(string name, BreakStatistic test) =>
        [name, $"{test.Threshold}", $"{test.F:F2}", $"{test.CriticalF:F2}", $"{test.P:G2}"];

    private void Table(string[] header, IEnumerable<string[]> rows)
    {
        terminal.Print();
        TextTable.Print(terminal, header, rows, column => column == 0);
    }
}
