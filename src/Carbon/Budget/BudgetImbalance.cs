namespace StreamCarbon.Carbon.Budget;

public static class BudgetImbalance
{
    /// <summary>
    /// What the atmosphere gained beyond what the known fluxes explain (Xu et al. 2021, Eq. 1). Negative is a sink that is not
    /// accounted for, such as soil. The Global Carbon Budget's own imbalance has the opposite sign.
    /// </summary>
    /// <param name="oceanSink">Positive for uptake.</param>
    /// <param name="removal">Negative for uptake.</param>
    public static double Of(double fossil, double oceanSink, double atmosphericGrowth, double emission, double removal) =>
        atmosphericGrowth - (fossil + emission + removal - oceanSink);
}
