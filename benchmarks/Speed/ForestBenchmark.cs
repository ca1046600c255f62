using System.Diagnostics;
using MathNet.Numerics.Statistics;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>One forest of 100 trees, with a third of the features at each split and nodes of up to 5 rows left whole.</summary>
internal static class ForestBenchmark
{
    private static readonly int Threads = Environment.ProcessorCount;

    public static void Print(int repeats, int peerRepeats)
    {
        Console.WriteLine($"{Threads} threads, medians of {repeats}, and of {peerRepeats} for the peers. CONUS needs STREAMCARBON_DATA.");
        Console.WriteLine();
        Console.WriteLine("| Table | Forest | Train, s | Predict, rows/s | Held-out R2 | Ours trains | Ours predicts |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        Print(ForestTable.Simulated(), repeats, peerRepeats);
        if (Environment.GetEnvironmentVariable("STREAMCARBON_DATA") is { Length: > 0 } data)
        {
            Print(ForestTable.Conus(Path.Combine(data, "conus", "fia_conus_86933.csv")), repeats, peerRepeats);
        }
    }

    private static void Print(ForestTable table, int repeats, int peerRepeats)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("streamcarbon-forest-");
        try
        {
            (string train, string test) = (Path.Combine(folder.FullName, "train"), Path.Combine(folder.FullName, "test"));
            ForestTable.Save(table.Train, train);
            ForestTable.Save(table.Test, test);
            (string Name, Func<int, double[]> Run)[] learners =
            [
                ("StreamCarbon", seed => Ours(table, seed)),
                ("scikit-learn", seed => Peer.Run("forest.py", train, test, table.Train.Features.Count, Threads, seed)),
                ("ranger", seed => Peer.Run("forest.R", train, test, table.Train.Features.Count, Threads, seed)),
            ];
            double[]? ours = null;
            foreach ((string name, Func<int, double[]> run) in peerRepeats > 0 ? learners : learners[..1])
            {
                double[][] runs = [.. Enumerable.Range(1, ours is null ? repeats : peerRepeats).Select(run)];
                double[] medians = [.. Enumerable.Range(0, 3).Select(figure => runs.Select(figures => figures[figure]).Median())];
                string ratios = ours is null ? " | " : $"{medians[0] / ours[0]:F1} x | {medians[1] / ours[1]:F1} x";
                ours ??= medians;
                Console.WriteLine(
                    $"| {table.Name} | {name} | {medians[0]:F2} | {table.Test.Rows / medians[1]:N0} | {medians[2]:F4} | {ratios} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Both times start from raw floats. Training also makes the out-of-bag predictions, which the peers are spared.</summary>
    /// <returns>Seconds to train, seconds to predict, and R2.</returns>
    private static double[] Ours(ForestTable table, int seed)
    {
        var clock = Stopwatch.StartNew();
        RandomForest forest = RandomForest.Train(table.Train, new ForestOptions { Seed = (ulong)seed, Threads = Threads }).Forest;
        double trained = clock.Elapsed.TotalSeconds;
        double[] predicted = forest.Predict(table.Test.Columns, Threads);
        return [trained, clock.Elapsed.TotalSeconds - trained, Scores.Of(predicted, table.Test.Targets).R2!.Value];
    }
}
