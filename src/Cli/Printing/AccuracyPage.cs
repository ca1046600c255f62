using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Pipeline.Provinces;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>A model's accuracy, for people.</summary>
internal sealed class AccuracyPage(Terminal terminal, ModelRecord model)
{
    public void PrintHeldOut(Accuracy? spatialBlocks, Accuracy? randomFolds)
    {
        if (model.Equation is null)
        {
            Print("Held out by spatial blocks, like cells far from any sample", spatialBlocks);
            Print("Held out at random, like cells among the samples", randomFolds);
        }
        else if (model.Equation.IsPublished)
        {
            terminal.Print("Its coefficients are the published ones, so nothing was held out.");
        }
        else
        {
            Print("Each province left out in turn", spatialBlocks, "provinces");
        }
    }

    /// <param name="file">Null for the topic's own records.</param>
    public void PrintInventory(string? file, InventoryComparison? comparison)
    {
        if (comparison is null)
        {
            return;
        }

        terminal.Print();
        string own = model.Equation is { IsPublished: false } ? ", which also trained the model" : "";
        terminal.Print($"Against {file ?? $"the inventory topic{own}"}: inventory = intercept + slope * map (Dong et al. 2003, Eq. 10).");
        (string Name, OneToOneTest? Test)[] tests = [("Mg/ha of forest", comparison.Density), ("Tg in the province", comparison.Pool)];
        TextTable.Print(
            terminal,
            [
                comparison.Biomass == WoodyBiomass.Total ? "total" : "above stump",
                "provinces", "R2", "RMSE", "bias", "intercept", "p of 0", "slope", "p of 1", "p of both",
            ],
            tests.Where(row => row.Test is not null).Select(row => Row(row.Name, row.Test!)),
            column => column == 0);
        if (comparison.Problem is not null)
        {
            terminal.Print($"There is no test: {comparison.Problem}");
        }

        if (comparison.LeftOut > 0)
        {
            terminal.Print(
                $"{comparison.LeftOut:N0} more lack that biomass or a stock in their year, or lie mostly outside, and are left out.");
        }
    }

    public void Print(string title, Accuracy? accuracy, string units = "cells")
    {
        terminal.Print();
        if (accuracy is null)
        {
            terminal.Print($"{title}: the samples lie too close together for any to be held out.");
            return;
        }

        terminal.Print($"{title}: R2 {Wording.R2(accuracy.Overall.R2)}");
        TextTable.Print(
            terminal,
            ["", units, "RMSE", "bias", "in 68 %", "in 90 %", "in 95 %"],
            [
                Row("all", accuracy.Overall),
                .. accuracy.ByPredicted.Select(group => Row($"predicted {group.FromMgHa:F0} to {group.ToMgHa:F0}", group)),
                .. accuracy.ByObserved.Select(
                    group => Row($"observed {group.FromMgHa:F0} {(group.ToMgHa is null ? "up" : $"to {group.ToMgHa:F0}")}", group)),
            ],
            column => column == 0);

        if (model.Equation is not null)
        {
            return;
        }

        terminal.Print();
        if (accuracy.Importance.Length == 0)
        {
            terminal.Print(
                "The layers' importance needs at least two mapped cells, and the project's state as `streamcarbon run` leaves it.");
            return;
        }

        TextTable.Print(
            terminal,
            ["layer", "kind", "rise in RMSE when shuffled"],
            accuracy.Importance.Select(layer => new[] { layer.Layer, layer.IsAnnual ? "annual" : "static", $"{layer.RmseRiseMgHa:F2}" }),
            column => column < 2);
    }

    private static string[] Row(string name, OneToOneTest test) =>
    [
        name, $"{test.Provinces:N0}", Wording.R2(test.R2), $"{test.Rmse:F1}", $"{test.Bias:+0.0;-0.0;0.0}",
        $"{test.Intercept:F2}", $"{test.InterceptIsZero.P:G2}", $"{test.Slope:F3}", $"{test.SlopeIsOne.P:G2}", $"{test.Both.P:G2}",
    ];

    private static string[] Row(string name, GroupAccuracy group) =>
    [
        name, $"{group.Cells:N0}", $"{group.RmseMgHa:F1}", $"{group.BiasMgHa:+0.0;-0.0;0.0}",
        .. new[] { group.Coverage68, group.Coverage90, group.Coverage95 }.Select(share => share is null ? "no SD" : $"{100 * share:F1}"),
    ];
}
