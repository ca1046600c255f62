using MathNet.Numerics.Distributions;

namespace StreamCarbon.Benchmarks.Coverage;

internal static class RandomField
{
    /// <summary>
    /// A square of cells, row by row, with unit variance and a correlation of exp(-3 h / range). It is a sum of waves that are drawn
    /// from that covariance's spectrum.
    /// </summary>
    public static double[] Draw(Random random, int side, double rangeCells, double nuggetShare, int waveCount = 400)
    {
        (double Across, double Up, double Phase)[] waves =
        [
            .. from _ in Enumerable.Range(0, waveCount)
               let frequency = 3 / rangeCells * Math.Sqrt(Math.Pow(1 - random.NextDouble(), -2) - 1)
               let direction = Math.Tau * random.NextDouble()
               select (frequency * Math.Cos(direction), frequency * Math.Sin(direction), Math.Tau * random.NextDouble()),
        ];
        double Smooth(int cell) => Math.Sqrt(2.0 / waveCount)
            * waves.Sum(wave => Math.Cos((wave.Across * (cell % side)) + (wave.Up * (cell / side)) + wave.Phase));
        return
        [
            .. Enumerable.Range(0, side * side)
                .Select(cell => (Math.Sqrt(1 - nuggetShare) * Smooth(cell)) + Normal.Sample(random, 0, Math.Sqrt(nuggetShare))),
        ];
    }
}
