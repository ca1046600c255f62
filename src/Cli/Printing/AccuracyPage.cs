using StreamCarbon.Carbon.Biomass;

namespace StreamCarbon.Cli.Printing;

/// <summary>A model's accuracy, for people.</summary>
internal sealed class AccuracyPage(Terminal terminal)
{
    public void Print(string title, Accuracy? accuracy)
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
            ["", "cells", "RMSE", "bias", "in 68 %", "in 90 %", "in 95 %"],
            [
                Row("all", accuracy.Overall),
                .. accuracy.ByPredicted.Select(group => Row($"predicted {group.FromMgHa:F0} to {group.ToMgHa:F0}", group)),
                .. accuracy.ByObserved.Select(
                    group => Row($"observed {group.FromMgHa:F0} {(group.ToMgHa is null ? "up" : $"to {group.ToMgHa:F0}")}", group)),
            ],
            column => column == 0);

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

    private static string[] Row(string name, GroupAccuracy group) =>
    [
        name, $"{group.Cells:N0}", $"{group.RmseMgHa:F1}", $"{group.BiasMgHa:+0.0;-0.0;0.0}",
        .. new[] { group.Coverage68, group.Coverage90, group.Coverage95 }.Select(share => share is null ? "no SD" : $"{100 * share:F1}"),
    ];
}
