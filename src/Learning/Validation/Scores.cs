using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning.Validation;

/// <summary>How well predictions match observations, in the unit of the target.</summary>
/// <param name="R2">One less the squared error over the observations' own; null if they are all equal.</param>
/// <param name="Bias">The mean of prediction less observation.</param>
public sealed record Scores(double? R2, double Rmse, double Bias)
{
    public static Scores Read(BinaryReader reader) => new(reader.ReadOptional(), reader.ReadDouble(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.WriteOptional(R2);
        writer.Write(Rmse);
        writer.Write(Bias);
    }

    public static Scores Of(double[] predicted, double[] observed)
    {
        double[] errors = [.. predicted.Zip(observed, (prediction, observation) => prediction - observation)];
        double rmse = errors.RootMeanSquare();
        double? r2 = observed.Min() < observed.Max() ? 1 - (rmse * rmse / observed.PopulationVariance()) : null;
        return new Scores(r2, rmse, errors.Mean());
    }
}
