using System.Globalization;
using MathNet.Numerics.Distributions;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Boosting;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Series;
using StreamCarbon.Learning.Spatial;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Tests.Learning;

public sealed class StatisticsTests
{
    /// <summary>The references are gstat's, for log zinc in 15 bins.</summary>
    [Fact]
    public void The_variogram_of_the_meuse_data_matches_gstat()
    {
        double[][] points = Numbers("stats/meuse.csv");
        var empirical = new EmpiricalVariogram([.. Enumerable.Range(1, 15).Select(bin => 1596.6066 * bin / 15)]);
        foreach ((double[] one, double[] other) in
            points.SelectMany((point, index) => points.Take(index).Select(earlier => (point, earlier))))
        {
            empirical.Add(double.Hypot(one[0] - other[0], one[1] - other[1]), Math.Log(one[2] / other[2]));
        }

        var fitted = SphericalVariogram.Fit(empirical.Lags);

        Assert.Equal(
            Numbers("stats/meuse_variogram_gstat.csv").SelectMany(lag => lag),
            empirical.Lags.SelectMany(lag => new[] { lag.Pairs, lag.Distance, lag.Gamma }),
            (expected, actual) => Math.Abs(expected - actual) < 1e-9);
        Assert.Equal(0.050662, fitted.Nugget, tolerance: 1e-5);
        Assert.Equal(0.590608, fitted.PartialSill, tolerance: 1e-5);
        Assert.Equal(897.021, fitted.Range, tolerance: 0.1);
    }

    /// <summary>The references are R's.</summary>
    [Fact]
    public void Mann_kendall_on_the_nile_matches_r()
    {
        double[][] nile = Numbers("stats/nile.csv");

        var test = MannKendall.Of(Array.ConvertAll(nile, row => row[0]), Array.ConvertAll(nile, row => row[1]));

        Assert.Equal(-1387, test.S);
        Assert.Equal(112_728.3333, test.Variance, tolerance: 1e-4);
        Assert.Equal(-4.128066523, test.Z, tolerance: 1e-9);
        Assert.Equal(3.658262922e-05, test.P, tolerance: 1e-14);
        Assert.Equal(-2.6, test.SenSlope, tolerance: 1e-12);
    }

    /// <summary>
    /// Five pairs rise and one ties, so the variance is (4 * 3 * 13 - 2 * 1 * 9) / 18. The slopes are 0, 1/2, 3/4, 2/3, 1 and 1.
    /// </summary>
    [Fact]
    public void Mann_kendall_handles_ties_and_a_missing_year()
    {
        var test = MannKendall.Of([0, 1, 2, 4], [1, 2, 2, 4]);

        Assert.Equal((5, 138 / 18.0), (test.S, test.Variance));
        Assert.Equal((0.75 + (2 / 3.0)) / 2, test.SenSlope, tolerance: 1e-12);
        Assert.Equal(1, MannKendall.Of([0, 1, 2], [3, 3, 3]).P);
    }

    /// <summary>The series is 10 + 2 t, plus 1, -1, -1, 1.</summary>
    [Fact]
    public void A_line_and_what_it_leaves_match_a_hand_calculation()
    {
        (double[] years, double[] values) = ([2000, 2001, 2002, 2003], [11, 11, 13, 17]);

        Assert.Equal(2, new LinearTrend(years).Slope(values), tolerance: 1e-12);
        Assert.Equal(Math.Sqrt(4 / 3.0), new LinearTrend(years).DetrendedSd(values), tolerance: 1e-12);
    }

    [Fact]
    public void Persistence_is_recovered_from_visits_five_years_apart()
    {
        var random = new Random(1);
        double kept = Math.Pow(0.9, 5);
        var visits = Normal.Samples(random, 0, 1)
            .Take(5000)
            .Select(first => (5, first, (kept * first) + Normal.Sample(random, 0, Math.Sqrt(1 - (kept * kept)))));

        Assert.Equal(0.9, Persistence.Fit([.. visits]), tolerance: 0.01);
    }

    [Fact]
    public void The_variance_function_follows_an_error_that_grows_with_the_prediction()
    {
        var random = new Random(1);
        double[] predicted = [.. Enumerable.Range(0, 20_000).Select(_ => 400 * random.NextDouble())];

        var variance =
            VarianceFunction.Fit(predicted, Array.ConvertAll(predicted, value => Normal.Sample(random, value, 3 * Math.Sqrt(value))));

        Assert.All((double[])[50, 200, 350], value => Assert.Equal(9 * value, variance.At(value), tolerance: 0.1 * 9 * value));
    }

    /// <summary>
    /// A forest with nothing to split on is a mean, whose variance over 400 values of variance 1 is 1/400, whatever the trees'
    /// noise.
    /// </summary>
    [Fact]
    public void Little_bags_give_the_variance_of_a_mean()
    {
        var data = new Dataset([new Feature(new float[400])], [.. Enumerable.Range(0, 400).Select(row => row % 2 == 0 ? 1.0 : -1)]);

        var bags = LittleBags.Train(
            data, [.. Enumerable.Range(0, 400).Select(row => (long)row)], replicates: 2000, new ForestOptions { Trees = 4 });

        double amongReplicates = LittleBags.Departures(bags.Predict(new FeatureTable([[0]])), Range.All)
            .Sum(departure => Math.Pow((double)departure, 2));
        Assert.Equal(1 / 400.0, bags.SignalShare * amongReplicates, tolerance: 0.15 / 400);
        Assert.Equal(2 / 3.0, bags.SignalShare, tolerance: 0.05);
    }

    /// <summary>Shuffling x turns the error of 3 x into that of 3 (x - x'), whose mean square is 2 * 9 / 12.</summary>
    [Fact]
    public void Permutation_importance_is_the_rise_in_squared_error()
    {
        float[] x = [.. Enumerable.Range(0, 5000).Select(row => row / 5000f)];

        double[] rises = PermutationImportance.Of(
            columns => Array.ConvertAll(columns[0], value => 3.0 * value), [x, x], Array.ConvertAll(x, value => 3.0 * value), 1);

        Assert.Equal(1.5, rises[0], tolerance: 0.08);
        Assert.Equal(0, rises[1]);
    }

    [Fact]
    public void Boosted_trees_learn_an_interaction_and_are_the_same_each_time()
    {
        var random = new Random(1);
        float[][] columns = [.. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, 3000).Select(_ => random.NextSingle()).ToArray())];
        double[] targets = [.. columns[0].Zip(columns[1], (x, y) => 100 + (10.0 * x * y))];
        byte[] Train() => BinaryArrays.ToBytes(BoostedTrees.Train(columns, targets, seed: 1).Write);

        Assert.Equal(Train(), Train());
        Assert.Equal(
            100 + (10 * 0.8 * 0.3), BinaryArrays.FromBytes(Train(), BoostedTrees.Read).Predict([[0.8f], [0.3f]], 0), tolerance: 0.2);
        Assert.Equal(targets.Average(), BoostedTrees.Train([new float[3000]], targets, seed: 1).Predict([[5]], 0));
    }

    private static double[][] Numbers(string path) =>
        [.. File.ReadLines(RealData(path)).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)))];
}
