using System.Numerics.Tensors;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Trends;

/// <summary>A mapped year of a cell or a zone.</summary>
/// <param name="ResidualSd">Null if the stock has no SD.</param>
/// <param name="Fluxes">Null unless the year before was mapped too.</param>
internal readonly record struct MappedStep(
    int Year, double CarbonMgc, double? ResidualSd, (double Net, double Emission, double Removal)? Fluxes);

/// <summary>The mapped years of a cell or a zone, in order. Of the model's replicates it keeps only the sums that a slope needs.</summary>
/// <param name="years">How many to make room for.</param>
public sealed class Series(ErrorModel? errors, int years)
{
    // For each replicate: what it does to the first stock, the sum of its changes from that, and that sum weighted by time.
    private readonly double[] first = new double[errors?.Replicates ?? 0];
    private readonly double[] sums = new double[errors?.Replicates ?? 0];
    private readonly double[] moments = new double[errors?.Replicates ?? 0];

    internal List<MappedStep> Steps { get; } = new(years);

    /// <summary>A carried year is passed over, since it says nothing of a trend: it is last year's stock less a loss.</summary>
    public void Add(int year, CellYear cell, StockError? error)
    {
        if (cell.Stock.Basis == Basis.Mapped)
        {
            (double, double, double)? fluxes = cell.Flux is { AfterCarried: false, RemovalMgc: double removal } flux
                ? (flux.NetMgc, flux.Emission.TotalMgc, removal)
                : null;
            Add(new MappedStep(year, cell.Stock.CarbonMgc, error?.ResidualSd, fluxes), error?.Shared);
        }
    }

    /// <param name="shared">As in <see cref="StockError.Shared"/>. Empty if the stock has no SD.</param>
    internal void Add(in MappedStep step, ReadOnlySpan<double> shared)
    {
        Steps.Add(step);
        if (shared.IsEmpty)
        {
            return;
        }

        if (Steps.Count == 1)
        {
            shared[..first.Length].CopyTo(first);
        }

        Span<double> changes = stackalloc double[first.Length];
        TensorPrimitives.Subtract(shared[..first.Length], first, changes);
        TensorPrimitives.Add(changes, sums, sums);
        TensorPrimitives.MultiplyAdd(changes, step.Year - Steps[0].Year, moments, moments);
    }

    /// <summary>The variance among replicates of the least-squares slope, from which what all years share has cancelled.</summary>
    internal double ReplicateVarianceOfSlope()
    {
        double meanYear = Steps.Average(step => step.Year);
        double squares = Steps.Sum(step => (step.Year - meanYear) * (step.Year - meanYear));
        double variance = 0;
        for (int replicate = 0; replicate < sums.Length; replicate++)
        {
            double slope = (moments[replicate] - ((meanYear - Steps[0].Year) * sums[replicate])) / squares;
            variance += slope * slope;
        }

        return variance;
    }
}
