namespace StreamCarbon.Learning.Stacking;

/// <summary>A fitted member of a stack.</summary>
public interface IRegressor
{
    /// <param name="columns">The features in their training order. NaN is missing.</param>
    double[] Predict(IReadOnlyList<float[]> columns);

    void Write(BinaryWriter writer);
}
