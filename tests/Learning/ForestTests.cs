using StreamCarbon.Contracts;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Learning;

public sealed class ForestTests
{
    private static readonly ForestOptions Options = new() { Trees = 100, Seed = 1, Threads = 2 };

    /// <summary>
    /// scikit-learn 1.2.1 gives 0.9117 to 0.9131 over five seeds, with i = 1..3000, X = i * sqrt([2, 3, 5, 7, 11, 13]) % 1 and
    /// RandomForestRegressor(100, max_features=2, min_samples_split=6).fit(X[:2000], y[:2000]).score(X[2000:], y[2000:]).
    /// </summary>
    [Fact]
    public void It_is_as_accurate_as_scikit_learn_on_friedmans_function()
    {
        Dataset test = Friedman.Rows(2001, 1000);

        double[] predicted = RandomForest.Train(Friedman.Rows(1, 2000), Options).Forest.Predict(test.Columns);

        Assert.Equal(0.9124, Scores.Of(predicted, test.Targets).R2!.Value, tolerance: 0.005);
    }

    [Fact]
    public void Any_number_of_threads_and_a_round_trip_give_the_same_forest()
    {
        Dataset data = Friedman.Rows(1, 400);
        byte[] Train(int threads) =>
            BinaryArrays.ToBytes(CorrectedForest.Train(data, Options with { Threads = threads }, weight: 0.5).Write);

        Assert.Equal(Train(1), Train(7));
        Assert.Equal(
            CorrectedForest.Train(data, Options, weight: 0.5).Predict(new FeatureTable(data.Columns)),
            BinaryArrays.FromBytes(Train(1), CorrectedForest.Read).Predict(new FeatureTable(data.Columns)));
    }

    [Fact]
    public void Out_of_bag_predictions_cannot_fit_noise_though_the_forest_does()
    {
        Dataset noise = Noisy(Friedman.Rows(1, 500).WithTargets(new double[500]), width: 1);

        ForestFit fit = RandomForest.Train(noise, Options);

        Assert.InRange(Scores.Of(fit.OutOfBag, noise.Targets).R2!.Value, -0.3, 0.02);
        Assert.InRange(Scores.Of(fit.Forest.Predict(noise.Columns), noise.Targets).R2!.Value, 0.5, 1);
    }

    [Fact]
    public void Case_weights_give_the_weighted_mean()
    {
        var data = new Dataset([new Feature(new float[400])], Cycle<double>(400, 0, 10), Cycle<double>(400, 1, 4));

        Assert.Equal(8, RandomForest.Train(data, Options).Forest.Predict([[0]])[0], tolerance: 0.1);
    }

    [Fact]
    public void A_missing_value_is_learned_from()
    {
        var data = new Dataset([new Feature(Cycle(300, 1, float.NaN, 2))], Cycle<double>(300, 10, 50, 20));

        Assert.Equal([10, 50, 20], RandomForest.Train(data, Options).Forest.Predict([[1, float.NaN, 2]]));
    }

    [Fact]
    public void Classes_have_no_order_so_one_split_parts_the_odd_from_the_even()
    {
        double[] Stumps(bool isCategorical) => RandomForest
            .Train(
                new Dataset([new Feature(Cycle<float>(400, 1, 2, 3, 4), isCategorical)], Cycle<double>(400, 10, 30)),
                Options with { LeafRows = 230 })
            .Forest.Predict([[1, 2, 3, 4]]);

        Assert.Equal([10, 30, 10, 30], Stumps(isCategorical: true));
        Assert.NotEqual([10, 30, 10, 30], Stumps(isCategorical: false));
    }

    /// <summary>On the clean labels, two scikit-learn forests of the same settings give weights of 0.61 to 0.69 over ten seeds.</summary>
    [Theory]
    [InlineData(0, 0.61, 0.69)]
    [InlineData(40, 0, 0.1)]
    public void The_bias_correction_is_chosen_for_clean_labels_and_declined_for_noisy_ones(double noise, double least, double most)
    {
        Dataset data = Noisy(Friedman.Rows(1, 600), noise);
        int[][] folds = Folds.Deal([.. Enumerable.Range(0, data.Rows).Select(row => (long)row)], 3, seed: 1);

        Assert.InRange(CrossValidation.Run(data, folds, Options with { Trees = 40 }, withCorrection: true)!.BestWeight(), least, most);
    }

    /// <summary>64 features are the most that the packed walk takes, and with leaves of 2,999 rows the tree is one leaf.</summary>
    [Theory]
    [InlineData(6, 1)]
    [InlineData(6, 2999)]
    [InlineData(64, 1)]
    [InlineData(65, 5)]
    public void The_fast_walks_and_binning_agree_with_the_plain_ones(int features, int leafRows)
    {
        Dataset friedman = Friedman.Rows(1, 3001);
        var data = new Dataset(
            [.. Enumerable.Range(0, features).Select(feature => new Feature([.. friedman.Columns[feature % 6]]))], friedman.Targets);
        Array.ForEach([.. Enumerable.Range(0, 3000)], row => data.Features[row % features].Values[row * 7 % 3001] = float.NaN);
        FeatureBins[] bins = [.. data.Features.Select(feature => FeatureBins.Fit(feature, data))];
        var binned = new BinnedRows(bins, data.Columns, Range.All);
        Tree tree = new TreeGrower(binned, data, Options with { LeafRows = leafRows }).Grow(seed: 1, pool: null);
        int[] rows = [.. Enumerable.Range(0, data.Rows).Reverse()];
        (double[] fastest, double[] portable) = (new double[rows.Length], new double[rows.Length]);

        tree.AddPredictions(binned.Select(rows), fastest);
        tree.AddPortably(binned.Select(rows), portable);

        Assert.Equal(rows.Select(row => tree.Predict(binned, row)), fastest);
        Assert.Equal(fastest, portable);
        Assert.Equal(data.Features[2].Values.Select(bins[2].BinOf), rows.Reverse().Select(row => binned.Bytes[(row * features) + 2]));
    }

    /// <summary>The same classes are ordered differently by other labels, so these two forests cannot share their bins.</summary>
    [Fact]
    public void Forests_share_a_table_only_where_their_bins_agree()
    {
        RandomForest Train(params double[] labels) =>
            RandomForest.Train(new Dataset([new Feature(Cycle<float>(300, 1, 2, 3), true)], Cycle(300, labels)), Options).Forest;
        var table = new FeatureTable([Cycle<float>(FeatureTable.BatchRows + 1, 1, 2, 3)]);

        Assert.Equal(Cycle<double>(table.Rows, 10, 20, 30), Train(10, 20, 30).Predict(table, threads: 2));
        Assert.Equal(Cycle<double>(table.Rows, 30, 10, 20), Train(30, 10, 20).Predict(table, threads: 2));
    }

    /// <summary>Labels that are noise can be predicted only if they have leaked.</summary>
    [Fact]
    public void Validation_on_a_sample_holds_out_the_first_fold_and_leaks_nothing()
    {
        Dataset data = Friedman.Rows(1, 2500);
        Dataset noise = Noisy(data.WithTargets(new double[data.Rows]), width: 1);
        int[][] folds = Folds.Deal([.. Enumerable.Range(0, data.Rows).Select(row => (long)row)], 5, seed: 1);
        double R2(CrossValidation test) => Scores.Of(test.Predictions(weight: 0), test.Observed).R2!.Value;

        var sampled = CrossValidation.RunOnSample(data, folds, Options, withCorrection: true);

        Assert.Equal(folds[0], sampled.Rows);
        Assert.Equal(folds[0].Select(row => data.Targets[row]), sampled.Observed);
        Assert.InRange(R2(sampled), 0.85, 1);
        Assert.InRange(R2(CrossValidation.RunOnSample(noise, folds, Options, withCorrection: true)), -0.3, 0.02);
    }

    /// <summary>The runtime can be told to use no vector instructions at all, which puts every kernel on its portable path.</summary>
    [Fact]
    public async Task A_processor_without_vector_instructions_gives_the_same_model_and_rows()
    {
        using var project = new TestProject();
        project.Send(new Pipeline.RandomHistory(seed: 1).Final);
        Scratch.CopyFolder(project.Folder.Root, project["../plain"]);

        await project.RunAsync();
        (await ChildProcess.RunAsync(
            "dotnet", [ChildProcess.ToolPath, "run", "--project", project["../plain"]], ("DOTNET_EnableHWIntrinsic", "0"))).Succeeded();

        // By the digests of the rows, since the compression library finds other matches with other instructions.
        Assert.Equal(
            project.Commits.Head()!.Manifests, new CommitLog(new OutputFolder(new ProjectFolder(project["../plain"]))).Head()!.Manifests);
    }

    [Fact]
    public void Folds_hold_every_row_once_and_never_split_a_group()
    {
        int[][] folds = Folds.Deal([.. Enumerable.Range(0, 100).Select(row => (long)(row % 13))], 5, seed: 1);

        Assert.Equal(Enumerable.Range(0, 100), folds.SelectMany(rows => rows).Order());
        Assert.Equal(13, folds.Sum(rows => rows.DistinctBy(row => row % 13).Count()));
    }

    /// <summary>The errors are 1, 0 and 2, and the observations' squares about their mean sum to 8.</summary>
    [Fact]
    public void Scores_match_a_hand_calculation()
    {
        var scores = Scores.Of(predicted: [2, 3, 7], observed: [1, 3, 5]);

        Assert.Equal(
            [1 - (5 / 8.0), Math.Sqrt(5 / 3.0), 1], [scores.R2!.Value, scores.Rmse, scores.Bias], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    private static T[] Cycle<T>(int rows, params T[] values) => [.. Enumerable.Range(0, rows).Select(row => values[row % values.Length])];

    private static Dataset Noisy(Dataset data, double width)
    {
        var random = new Random(1);
        return data.WithTargets(Array.ConvertAll(data.Targets, target => target + (width * (random.NextDouble() - 0.5))));
    }
}
