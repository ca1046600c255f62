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
}
