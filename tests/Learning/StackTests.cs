using System.Globalization;
using MathNet.Numerics.Distributions;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Linear;
using StreamCarbon.Learning.Stacking;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Tests.Learning;

/// <summary>The peers' results, and the script that made them, are in <c>Fixtures</c>.</summary>
public sealed class StackTests
{
    private static readonly StackOptions Quick = new(new ForestOptions { Trees = 20, Seed = 1, Threads = 2 }, Folds: 3, BoostingRounds: 50);

    /// <summary>Two seeds of ranger are 0.24 apart on average, and the tolerance is twice that. An interval is about 14 wide.</summary>
    [Fact]
    public void Quantiles_agree_with_ranger()
    {
        var forest = QuantileForest.Train(Noisy(1, 2000), new ForestOptions { Trees = 500, LeafRows = 20, Seed = 1, Threads = 2 });

        double[][] ours = forest.Quantiles(Noisy(2001, 200).Columns, 0.05, 0.5, 0.95);

        double[] apart =
            [.. ours.Select((quantiles, column) => quantiles.Zip(Peer(column), (one, other) => Math.Abs(one - other)).Average())];
        Assert.All(apart, distance => Assert.InRange(distance, 0, 0.48));
    }

    /// <summary>The tolerance is a hundredth of the target's SD.</summary>
    [Theory]
    [InlineData(3, 1, 0.1)]
    [InlineData(4, 0.003, 0.1)]
    [InlineData(5, 1, 0.6)]
    public void The_support_vector_line_agrees_with_e1071(int column, double cost, double epsilon)
    {
        double[] ours = SupportVectorRegression.Train(Noisy(1, 2000), cost, epsilon).Predict(Noisy(2001, 200).Columns);

        double furthest = ours.Zip(Peer(column), (one, other) => Math.Abs(one - other)).Max();
        Assert.InRange(furthest, 0, 0.058);
    }

    [Fact]
    public void A_folds_targets_never_reach_its_own_predictions()
    {
        Dataset data = Noisy(1, 240);
        long[] blocks = [.. Enumerable.Range(0, data.Rows).Select(row => row / 20L)];
        StackTest honest = StackTest.Run(data, blocks, [], Quick)!;
        int[] fold = honest.RowsOfFolds[0];

        StackTest spoiled = StackTest.Run(
            data.WithTargets([.. data.Targets.Select((target, row) => fold.Contains(row) ? -target : target)]), blocks, [], Quick)!;

        (double, double, double) At(StackTest test, int row) =>
            (test.Predicted.Means[row], test.Predicted.Lower[row], test.Predicted.Upper[row]);
        Assert.All(fold, row => Assert.Equal(At(honest, row), At(spoiled, row)));
        Assert.All(honest.RowsOfFolds[1], row => Assert.NotEqual(At(honest, row), At(spoiled, row)));
    }

    /// <summary>An upper level that saw its members' own training rows would trust the forest, and give narrow intervals.</summary>
    [Fact]
    public void Noise_is_not_learned_by_the_upper_level()
    {
        Dataset rows = Friedman.Rows(1, 1600);
        Dataset noise = rows.WithTargets([.. Normal.Samples(new Random(1), 0, 1).Take(rows.Rows)]);
        Dataset unseen = noise.Select([.. Enumerable.Range(600, 1000)]);

        Intervals predicted = Train(noise.Select([.. Enumerable.Range(0, 600)])).Predict(unseen.Columns);

        Assert.InRange(Scores.Of(predicted.Means, unseen.Targets).R2!.Value, -0.06, 0.01);
        Assert.InRange(
            unseen.Targets.Where((truth, row) => truth >= predicted.Lower[row] && truth <= predicted.Upper[row]).Count(), 850, 940);
    }

    /// <summary>Half the rows are 100 too high and have a hundredth of the weight, so the weighted mean is about 1 too high.</summary>
    [Fact]
    public void Every_level_follows_the_weights()
    {
        Dataset clean = Friedman.Rows(1, 600);
        bool[] isOff = new Random(1).GetItems([true, false], clean.Rows);
        var data = new Dataset(
            clean.Features,
            [.. clean.Targets.Select((target, row) => isOff[row] ? target + 100 : target)],
            Array.ConvertAll(isOff, off => off ? 0.01 : 1));
        Dataset unseen = Friedman.Rows(601, 400);

        StackedModel stack = Train(data);

        Assert.InRange(Scores.Of(stack.Means(unseen.Columns), unseen.Targets).Bias, -1, 3);
        Assert.All(stack.Members, member => Assert.InRange(Scores.Of(member.Model.Predict(unseen.Columns), unseen.Targets).Bias, -1, 3));
    }

    /// <summary>By hand: shuffling 10 x of a uniform x adds twice its variance, 16.7, to the squared error of a perfect model.</summary>
    [Fact]
    public void Importance_is_measured_for_a_feature_and_for_a_group()
    {
        Dataset data = Friedman.Rows(1, 600);

        double[] rises = StackTest.Run(data, [.. data.Targets.Select((_, row) => (long)row)], [[3], [5], [3, 4]], Quick)!.Importance;

        Assert.Equal(16.7, rises[0], tolerance: 3);
        Assert.Equal(0, rises[1], tolerance: 0.5);
        Assert.Equal(16.7 * 1.25, rises[2], tolerance: 4);
    }

    [Fact]
    public void Any_number_of_threads_and_a_round_trip_give_the_same_stack()
    {
        Dataset data = Noisy(1, 200);
        StackedModel stack = Train(data, threads: 1);
        byte[] bytes = BinaryArrays.ToBytes(stack.Write);

        Assert.Equal(bytes, BinaryArrays.ToBytes(Train(data, threads: 5).Write));
        Assert.Equivalent(stack.Predict(data.Columns), BinaryArrays.FromBytes(bytes, StackedModel.Read).Predict(data.Columns));
    }

    private static StackedModel Train(Dataset data, int threads = 2) => StackedModel.Train(
        data, [.. data.Targets.Select((_, row) => (long)row)], Quick with { Forest = Quick.Forest with { Threads = threads } });

    private static Dataset Noisy(int first, int rows)
    {
        Dataset data = Friedman.Rows(first, rows);
        double Noise(int row) => (1 + (4 * data.Columns[3][row])) * Normal.InvCDF(0, 1, (first + row) * Math.Sqrt(17) % 1);
        return data.WithTargets([.. data.Targets.Select((target, row) => target + Noise(row))]);
    }

    private static IEnumerable<double> Peer(int column) => File.ReadLines(InRepository("tests/Learning/Fixtures/peers.csv")).Skip(1)
        .Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture));
}
