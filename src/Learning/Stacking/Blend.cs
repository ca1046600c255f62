using MathNet.Numerics.LinearAlgebra;

namespace StreamCarbon.Learning.Stacking;

/// <summary>The members' weighted sum that has the least squared error, among those with no negative weight.</summary>
internal sealed record Blend(double Intercept, double[] Weights)
{
    /// <summary>A member that needs more has barely varied out of fold, and is being fitted to noise.</summary>
    private const double MaxWeight = 3;

    /// <summary>There are so few members that each subset of them can be tried.</summary>
    public static Blend Fit(Dataset predictions)
    {
        int members = predictions.Features.Count;
        double total = predictions.Weights.Sum();
        double Mean(Func<int, double> term) =>
            Enumerable.Range(0, predictions.Rows).Sum(row => predictions.Weights[row] * term(row)) / total;
        double[][] series =
            [.. predictions.Columns.Select(column => Array.ConvertAll(column, value => (double)value)), predictions.Targets];
        double[] means = Array.ConvertAll(series, values => Mean(row => values[row]));
        Matrix<double> covariance = Matrix<double>.Build.Dense(
            members, members + 1, (one, other) => Mean(row => (series[one][row] - means[one]) * (series[other][row] - means[other])));

        (double[] Weights, double Explained) best = (new double[members], 0);
        for (int subset = 1; subset < 1 << members; subset++)
        {
            int[] used = [.. Enumerable.Range(0, members).Where(member => (subset >> member) % 2 == 1)];
            Vector<double> withTarget = Vector<double>.Build.Dense(used.Length, index => covariance[used[index], members]);

            // Members can be all but equal, and a hair on the diagonal keeps their weights apart.
            Vector<double> weights = Matrix<double>.Build
                .Dense(used.Length, used.Length, (one, other) => covariance[used[one], used[other]] * (one == other ? 1 + 1e-6 : 1))
                .Solve(withTarget);
            double explained = weights.Zip(withTarget).Sum(pair => pair.First * pair.Second);
            if (weights.All(weight => weight is > 0 and <= MaxWeight) && explained > best.Explained)
            {
                best = ([.. Enumerable.Range(0, members).Select(member => used.Contains(member) ? weights[used.IndexOf(member)] : 0)],
                    explained);
            }
        }

        return new Blend(means[^1] - best.Weights.Zip(means).Sum(pair => pair.First * pair.Second), best.Weights);
    }

    public static Blend Read(BinaryReader reader) => new(reader.ReadDouble(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Intercept);
        writer.WriteArray(Weights);
    }

    public double[] Predict(IReadOnlyList<float[]> members) =>
        [.. members[0].Select((_, row) => Intercept + Weights.Select((weight, member) => weight * members[member][row]).Sum())];
}
