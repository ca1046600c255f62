using MathNet.Numerics.Statistics;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>How far a supplied map of opening biomass is from the references' first visits.</summary>
/// <param name="RmseMgHa">Stands for the SD of a cell that states none.</param>
/// <param name="SharedSds">The mean error, in SDs, beyond what chance explains. It is not corrected, but counts in every sum.</param>
/// <param name="OwnSds">The spread of the errors round that mean, in SDs.</param>
public sealed record SuppliedMapErrors(double RmseMgHa, SpatialCorrelation Spatial, double SharedSds, double OwnSds)
{
    /// <returns>Null if the map has too few references, or too few near each other.</returns>
    internal static SuppliedMapErrors? Fit(ReferenceSet references, Settings settings)
    {
        int[] rows = [.. Enumerable.Range(0, references.Count).Where(row => !double.IsNaN(references.Rows[row].Cell.SuppliedMgHa))];
        double[] errors = Array.ConvertAll(rows, row => references.Rows[row].Cell.SuppliedMgHa - references.Rows[row].Measured.OpeningMgHa);
        if (rows.Length < 2)
        {
            return null;
        }

        double rmse = errors.RootMeanSquare();
        double[] standardised = GainErrors.Standardise(errors, Array.ConvertAll(rows, row => SdOf(references.Rows[row].Cell, rmse)));
        (double mean, double spread) = (standardised.Mean(), standardised.PopulationStandardDeviation());
        double[] centred = Array.ConvertAll(standardised, error => error - mean);
        if (GainErrors.Correlate(Array.ConvertAll(rows, row => references.Digests[row]), centred, settings) is not { } spatial)
        {
            return null;
        }

        Anchor[] anchors = Array.ConvertAll(rows, row => new Anchor(references.Rows[row].Cell.Cell, 1.0 / rows.Length));
        double chance = spread * spread * ClassAnchors.Of(anchors, spatial, settings.Grid.Cells).Variance;
        return new SuppliedMapErrors(rmse, spatial, Math.Sqrt(Math.Max(0, (mean * mean) - chance)), spread);
    }

    internal static SuppliedMapErrors Read(BinaryReader reader) =>
        new(reader.ReadDouble(), SpatialCorrelation.Read(reader), reader.ReadDouble(), reader.ReadDouble());

    internal void Write(BinaryWriter writer)
    {
        writer.Write(RmseMgHa);
        Spatial.Write(writer);
        writer.Write(SharedSds);
        writer.Write(OwnSds);
    }

    internal double SdOf(PeriodCell cell) => SdOf(cell, RmseMgHa);

    private static double SdOf(PeriodCell cell, double otherwise) => cell.SuppliedSdMgHa >= 0 ? cell.SuppliedSdMgHa : otherwise;
}
