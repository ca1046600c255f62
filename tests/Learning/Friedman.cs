using StreamCarbon.Learning;

namespace StreamCarbon.Tests.Learning;

/// <summary>Friedman's first test function, on a lattice that any language can repeat. The sixth feature has no effect.</summary>
internal static class Friedman
{
    public static Dataset Rows(int first, int rows)
    {
        double[][] x =
        [
            .. ((int[])[2, 3, 5, 7, 11, 13]).Select(prime => Enumerable.Range(first, rows).Select(i => i * Math.Sqrt(prime) % 1).ToArray()),
        ];
        double Target(int row) =>
            (10 * Math.Sin(Math.PI * x[0][row] * x[1][row])) + (20 * Math.Pow(x[2][row] - 0.5, 2)) + (10 * x[3][row]) + (5 * x[4][row]);
        return new Dataset(
            [.. x.Select(column => new Feature(Array.ConvertAll(column, value => (float)value)))],
            [.. Enumerable.Range(0, rows).Select(Target)]);
    }
}
