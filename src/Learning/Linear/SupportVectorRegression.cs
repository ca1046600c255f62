using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using StreamCarbon.Learning.Stacking;

namespace StreamCarbon.Learning.Linear;

/// <summary>
/// A line that minimises half its squared slopes plus <c>cost</c> times the errors beyond <c>epsilon</c>. Features and target are
/// standardised, and the intercept is free, as in R's e1071.
/// </summary>
/// <remarks>
/// An error beyond epsilon is the mean of |r - epsilon| and |r + epsilon|, less epsilon. Each of those lies under a parabola that
/// touches it at the present residual, so every round of weighted least squares lowers the loss.
/// </remarks>
public sealed class SupportVectorRegression(NumericCoding coding, double[] slopes, double intercept) : IRegressor
{
    private const int MaxRounds = 200;

    /// <summary>The rounds end once the loss falls by less than this share.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>A residual nearer than this to the tube's edge would have an endless weight.</summary>
    private const double NearEdge = 1e-3;

    /// <summary>Any step of less than twice the way to a parabola's lowest point goes down, and a long one saves rounds.</summary>
    private const double Stride = 1.8;

    public static SupportVectorRegression Train(Dataset data, double cost, double epsilon)
    {
        var coding = NumericCoding.Fit(data.Features);
        float[][] columns = coding.Apply(data.Columns);
        double[][] rows =
            [.. Enumerable.Range(0, data.Rows).Select(row => columns.Select(column => (double)column[row]).Append(1).ToArray())];
        (double mean, double sd) = data.Targets.MeanStandardDeviation();
        sd = sd > 0 ? sd : 1;
        double meanWeight = data.Weights.Average();
        double[] line = Minimise(
            rows, Array.ConvertAll(data.Targets, target => (target - mean) / sd),
            Array.ConvertAll(data.Weights, weight => cost * weight / meanWeight), epsilon);
        return new SupportVectorRegression(coding, Array.ConvertAll(line[..^1], slope => slope * sd), mean + (line[^1] * sd));
    }

    public static SupportVectorRegression Read(BinaryReader reader) =>
        new(NumericCoding.Read(reader), reader.ReadArray<double>(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        coding.Write(writer);
        writer.WriteArray(slopes);
        writer.Write(intercept);
    }

    public double[] Predict(IReadOnlyList<float[]> columns)
    {
        double[] predictions = [.. Enumerable.Repeat(intercept, columns[0].Length)];
        foreach ((float[] column, double slope) in coding.Apply(columns).Zip(slopes))
        {
            for (int row = 0; row < predictions.Length; row++)
            {
                predictions[row] += slope * column[row];
            }
        }

        return predictions;
    }

    /// <param name="rows">Each ends in a 1, for the intercept.</param>
    private static double[] Minimise(double[][] rows, double[] targets, double[] costs, double epsilon)
    {
        int width = rows[0].Length;
        double[] line = new double[width];
        double before = double.PositiveInfinity;
        for (int round = 0; round < MaxRounds; round++)
        {
            double[] normal = new double[width * width];
            double[] moments = new double[width];
            double loss = line[..^1].Sum(slope => slope * slope) / 2;
            for (int row = 0; row < rows.Length; row++)
            {
                double[] features = rows[row];
                double residual = targets[row] - Dot(features, line);
                loss += costs[row] * Math.Max(0, Math.Abs(residual) - epsilon);

                // The first round is plain least squares, which starts the others near their end.
                double above = costs[row] / (round == 0 ? 2 : 2 * Math.Max(Math.Abs(residual - epsilon), NearEdge));
                double below = costs[row] / (round == 0 ? 2 : 2 * Math.Max(Math.Abs(residual + epsilon), NearEdge));
                TensorPrimitives.MultiplyAdd(
                    features, (above * (targets[row] - epsilon)) + (below * (targets[row] + epsilon)), moments, moments);
                for (int column = 0; column < width; column++)
                {
                    Span<double> sums = normal.AsSpan(column * width, width);
                    TensorPrimitives.MultiplyAdd(features, (above + below) * features[column], sums, sums);
                }
            }

            if (round > 1 && before - loss <= Tolerance * loss)
            {
                break;
            }

            Matrix<double> penalty = Matrix<double>.Build.DenseDiagonal(width, width, column => column < width - 1 ? 1 : 0);
            Vector<double> lowest = (Matrix<double>.Build.Dense(width, width, normal) + penalty).Solve(Vector<double>.Build.Dense(moments));
            line = [.. line.Zip(lowest, (from, to) => from + ((round == 0 ? 1 : Stride) * (to - from)))];
            before = loss;
        }

        return line;
    }

    /// <summary>In one order. A vector sum would depend on the processor's width.</summary>
    private static double Dot(double[] one, double[] other)
    {
        double sum = 0;
        for (int index = 0; index < one.Length; index++)
        {
            sum += one[index] * other[index];
        }

        return sum;
    }
}
