namespace StreamCarbon.Learning.Forests;

/// <summary>
/// A forest whose pull toward the mean is corrected by a second one (Xu et al. 2021, Eqs. 5 and 6, which are weight 1).
/// The correction helps with clean labels and harms with noisy ones, so it has a weight.
/// </summary>
public sealed class CorrectedForest
{
    private readonly RandomForest first;
    private readonly RandomForest? second;

    private CorrectedForest(RandomForest first, RandomForest? second, double weight)
    {
        this.first = first;
        this.second = second;
        Weight = weight;
    }

    public double Weight { get; }

    public static CorrectedForest Train(Dataset data, ForestOptions options, double weight)
    {
        ForestFit fit = RandomForest.Train(data, options);
        if (weight == 0)
        {
            return new CorrectedForest(fit.Forest, null, 0);
        }

        // Eq. 5. A row that every tree saw has no held-out residual, and keeps its label.
        double[] targets =
            [.. fit.OutOfBag.Zip(data.Targets, (heldOut, target) => double.IsNaN(heldOut) ? target : (2 * heldOut) - target)];
        return new CorrectedForest(fit.Forest, RandomForest.Train(data.WithTargets(targets), options.Reseed(-1)).Forest, weight);
    }

    public static CorrectedForest Read(BinaryReader reader)
    {
        double weight = reader.ReadDouble();
        return new CorrectedForest(RandomForest.Read(reader), weight == 0 ? null : RandomForest.Read(reader), weight);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Weight);
        first.Write(writer);
        second?.Write(writer);
    }

    public double[] Predict(FeatureTable table) => Array.ConvertAll(PredictParts(table), parts => parts.At(Weight));

    internal double[] PredictPlain(IReadOnlyList<float[]> columns) => first.Predict(columns);

    internal PredictionParts[] PredictParts(FeatureTable table)
    {
        double[] plain = first.Predict(table);
        double[] skewed = second?.Predict(table) ?? plain;
        return [.. plain.Zip(skewed, (one, other) => new PredictionParts(one, one - other))];
    }
}

/// <summary>The first forest's prediction, and what the full correction would add to it.</summary>
internal readonly record struct PredictionParts(double Plain, double Correction)
{
    public double At(double weight) => Plain + (weight * Correction);
}
