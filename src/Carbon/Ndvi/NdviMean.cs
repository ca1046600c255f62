using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>A tile's growing-season NDVI over some years, and its forest in the latest of them.</summary>
/// <param name="years">The latest first.</param>
/// <param name="layers">The project's, or the model's.</param>
public sealed class NdviMean(IReadOnlyList<Covariates> years, IEnumerable<Layer> layers)
{
    private readonly double unstatedFraction = layers.Any(layer => layer.Name == KnownLayers.ForestFraction) ? double.NaN : 1;
    private readonly double[][] planes = [.. years.Select(year => year.PlaneOf(Layer)).OfType<double[]>()];

    public static Layer Layer { get; } = new(KnownLayers.NdviTotal, IsAnnual: true);

    /// <summary>Over the years that the cell has. NaN if there are none.</summary>
    public (double Ndvi, int Years) At(int cell)
    {
        (double sum, int count) = (0, 0);
        foreach (double[] plane in planes)
        {
            (sum, count) = double.IsNaN(plane[cell]) ? (sum, count) : (sum + plane[cell], count + 1);
        }

        return (sum / count, count);
    }

    /// <summary>From the latest year that gives it. NaN if none does, unless there is no such layer: then all is forest.</summary>
    public double ForestFraction(int cell) => KnownFraction(cell) is var fraction && double.IsNaN(fraction) ? unstatedFraction : fraction;

    internal double KnownFraction(int cell) =>
        years.Select(year => year.Value(KnownLayers.ForestFraction, cell)).FirstOrDefault(value => !double.IsNaN(value), double.NaN);
}
