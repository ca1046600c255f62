using System.Numerics.Tensors;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>Carbon above or below equilibrium on the land of one PFT, by history and pool.</summary>
internal sealed class Excess
{
    public const int Covers = 4;
    public const int Histories = 4;

    // A history's pools: vegetation by cover, soil by cover, slash, and three products.
    public const int Vegetation = 0;
    public const int Soil = Vegetation + Covers;
    public const int Slash = Soil + Covers;
    public const int Products = Slash + 1;
    private const int Pools = Products + 3;

    /// <summary>A pool this small is released whole. It would otherwise end among the subnormal numbers, which are slow.</summary>
    private const double NegligibleMgc = 1e-100;

    private readonly double[] mgc = new double[Histories * Pools];

    public double TotalMgc => mgc.Sum();

    public ref double this[LandHistory history, int pool] => ref mgc[((int)history * Pools) + pool];

    /// <summary>The share of each pool that goes in a year (Bultan et al. 2022, Eq. 3).</summary>
    public static double[] RatesOf(Pft pft, BookkeepingParameters parameters)
    {
        double[] times = [.. pft.VegetationYears, .. Enumerable.Repeat(pft.SoilYears, Covers), pft.SlashYears, .. parameters.ProductYears];
        return Array.ConvertAll(times, years => 1 - Math.Exp(-1 / (parameters.TauPerYear * years)));
    }

    /// <summary>Over all histories.</summary>
    public double In(int pool) => mgc[pool] + mgc[Pools + pool] + mgc[(2 * Pools) + pool] + mgc[(3 * Pools) + pool];

    public void Scale(int pool, double factor)
    {
        for (int index = pool; index < mgc.Length; index += Pools)
        {
            mgc[index] *= factor;
        }
    }

    /// <param name="released">By history. The year's release is added to it.</param>
    public void Release(double[] rates, Span<double> released)
    {
        for (int history = 0; history < Histories; history++)
        {
            Span<double> pools = mgc.AsSpan(history * Pools, Pools);
            double sum = 0;
            for (int pool = 0; pool < pools.Length; pool++)
            {
                double flux = Math.Abs(pools[pool]) < NegligibleMgc ? pools[pool] : pools[pool] * rates[pool];
                pools[pool] -= flux;
                sum += flux;
            }

            released[history] += sum;
        }
    }

    public void MoveTo(Excess other)
    {
        TensorPrimitives.Add<double>(other.mgc, mgc, other.mgc);
        Array.Clear(mgc);
    }

    public void CopyTo(Excess other) => mgc.CopyTo(other.mgc, 0);
}
