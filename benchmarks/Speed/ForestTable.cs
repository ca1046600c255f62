using System.Globalization;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using StreamCarbon.Learning;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>Rows to train on, and others to score on.</summary>
internal sealed record ForestTable(string Name, Dataset Train, Dataset Test)
{
    /// <summary>As large as the training set of Xu et al. 2021. The features are correlated, as a satellite's bands are.</summary>
    public static ForestTable Simulated()
    {
        const int TrainRows = 87_528;
        const int Rows = TrainRows + 200_000;
        var random = new SeededRandom(1);
        double[][] drivers = [.. Enumerable.Range(0, 8).Select(_ => Normal.Samples(random, 0, 1).Take(Rows).ToArray())];
        Feature Band(int number) => new([.. drivers[number % 8].Zip(drivers[number * 3 % 8], (main, other) =>
            (float)(main + (0.3 * other) + Normal.Sample(random, 0, 0.1 + (0.02 * number))))]);
        double Biomass(int row) => (300 / (1 + Math.Exp(-drivers[0][row] - (0.5 * drivers[1][row] * drivers[2][row]))))
            + (25 * Math.Sin(2 * drivers[3][row])) + (15 * Math.Abs(drivers[4][row])) + Normal.Sample(random, 0, 20);

        var all = new Dataset([.. Enumerable.Range(0, 40).Select(Band)], [.. Enumerable.Range(0, Rows).Select(Biomass)]);
        return Split("Simulated", all, row => row < TrainRows, copies: 1);
    }

    /// <summary>FIA plots, with the columns lon, lat, bio_acre and five covariates. A fifth of them are held out.</summary>
    public static ForestTable Conus(string path)
    {
        float[][] plots =
            [.. File.ReadLines(path).Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), text => float.Parse(text, CultureInfo.InvariantCulture)))];
        var all = new Dataset(
            [.. Enumerable.Range(3, 5).Select(column => new Feature(Array.ConvertAll(plots, plot => plot[column])))],
            Array.ConvertAll(plots, plot => 2.2417 * plot[2]));
        return Split("CONUS plots", all, row => SeededRandom.Derive(1, row) % 5 > 0, copies: 12);
    }

    /// <summary>32-bit floats, a column after another, with the target last.</summary>
    public static void Save(Dataset rows, string path)
    {
        using FileStream file = File.Create(path);
        foreach (float[] column in rows.Columns.Append(Array.ConvertAll(rows.Targets, target => (float)target)))
        {
            file.Write(MemoryMarshal.AsBytes(column.AsSpan()));
        }
    }

    /// <param name="copies">How often the scoring rows are repeated, so that predicting them takes long enough to time.</param>
    private static ForestTable Split(string name, Dataset all, Func<int, bool> trains, int copies)
    {
        ILookup<bool, int> rows = Enumerable.Range(0, all.Rows).ToLookup(trains);
        return new ForestTable(
            name, all.Select([.. rows[true]]), all.Select([.. Enumerable.Repeat(rows[false], copies).SelectMany(copy => copy)]));
    }
}
