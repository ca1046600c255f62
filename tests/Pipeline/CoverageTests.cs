using MathNet.Numerics.Statistics;
using StreamCarbon.Benchmarks.Coverage;

namespace StreamCarbon.Tests.Pipeline;

public sealed class CoverageTests
{
    /// <summary>
    /// The first worlds of the full study. If the SDs are right, the RMS of twelve errors over their SDs lies between 0.51 and 1.54
    /// with 99 % probability, by the chi-squared distribution.
    /// </summary>
    [Fact]
    public async Task A_zones_sds_are_the_size_of_its_errors_and_independent_cells_would_understate_them()
    {
        List<Trial> trials = await CoverageStudy.RunAsync(worlds: 12);

        foreach (string figure in (string[])["Stock, zone", "Net change, zone"])
        {
            Trial[] ofFigure = [.. trials.Where(trial => trial.Figure == figure)];
            Assert.InRange(ofFigure.Select(trial => trial.ErrorMgc / trial.SdMgc).RootMeanSquare(), 0.51, 1.54);
            Assert.InRange(ofFigure.Select(trial => trial.ErrorMgc / trial.IndependentSdMgc).RootMeanSquare(), 1.54, double.MaxValue);
        }
    }

    /// <summary>
    /// The first countries of the full study. If the SDs are right, the RMS of six errors over their SDs lies between 0.34 and 1.76
    /// with 99 % probability.
    /// </summary>
    [Fact]
    public async Task An_accounts_intervals_hold_its_cells_and_its_sds_are_the_size_of_its_errors()
    {
        List<AccountTrial> trials = await AccountStudy.RunAsync(countries: 2);

        Assert.InRange(trials.Average(trial => trial.CellCoverage), 0.86, 0.94);
        Assert.InRange(trials.Average(trial => trial.RmseRatio), 0, 1.02);
        Assert.All(
            trials.SelectMany(trial => trial.Errors).GroupBy(error => error.Figure.Split(',')[0], error => error.Sds),
            errors => Assert.InRange(errors.RootMeanSquare(), 0.34, 1.76));
    }
}
