using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace StreamCarbon.Learning.Linear;

/// <summary>A test of restrictions on a regression.</summary>
/// <param name="P">The chance of so large an F if they hold.</param>
public sealed record FTest(double F, int Restrictions, int DegreesOfFreedom, double P)
{
    /// <summary>From the sums of squared residuals with the restrictions and without (Dong et al. 2003, Eq. 5).</summary>
    public static FTest Of(double restrictedSquares, int restrictions, LeastSquares free) => WithF(
        Math.Max(0, restrictedSquares - free.Squares) / restrictions / free.ResidualVariance, restrictions, free.DegreesOfFreedom);

    public static FTest Of(LeastSquares restricted, LeastSquares free) =>
        Of(restricted.Squares, restricted.DegreesOfFreedom - free.DegreesOfFreedom, free);

    /// <summary>The upper tail is computed as such, so that a small p keeps its digits.</summary>
    internal static FTest WithF(double f, int restrictions, int freedom) =>
        new(
            f,
            restrictions,
            freedom,
            SpecialFunctions.BetaRegularized(freedom / 2.0, restrictions / 2.0, freedom / (freedom + (restrictions * f))));
}

/// <param name="P">Two-sided, that the coefficient is zero.</param>
public sealed record Estimate(double Value, double StandardError, double T, double P);

/// <summary>Ordinary least squares, by the QR decomposition of columns that are scaled to one length.</summary>
public sealed class LeastSquares
{
    /// <summary>A column that the others leave less of than this depends on them. R's <c>lm</c> has the same limit.</summary>
    internal const double Singular = 1e-7;

    /// <summary>Residuals of this share of the targets are rounding. They are kept at that size, so that a test is never 0 / 0.</summary>
    private const double Rounding = 1e-15;

    private readonly Matrix<double> basis;

    private LeastSquares(QR<double> qr, double[] lengths, Vector<double> targets)
    {
        basis = qr.Q;
        Matrix<double> unscale = Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(lengths, length => 1 / length));
        Matrix<double> inverse = unscale * qr.R.Inverse();
        Coefficients = (inverse * basis.TransposeThisAndMultiply(targets)).ToArray();
        DegreesOfFreedom = basis.RowCount - basis.ColumnCount;
        Squares = Math.Pow(Math.Max(Residuals(targets).L2Norm(), Rounding * targets.L2Norm()), 2);
        Covariance = (ResidualVariance * inverse.TransposeAndMultiply(inverse)).ToRowArrays();
        double total = targets.Subtract(targets.Average()).Sum(value => value * value) / (basis.RowCount - 1);
        AdjustedR2 = targets.Min() < targets.Max() ? 1 - (ResidualVariance / total) : null;
    }

    public double[] Coefficients { get; }

    public double[][] Covariance { get; }

    public int DegreesOfFreedom { get; }

    /// <summary>Of the residuals.</summary>
    public double Squares { get; }

    public double ResidualVariance => Squares / DegreesOfFreedom;

    /// <summary>For a design that has an intercept. Null if the targets are all equal.</summary>
    public double? AdjustedR2 { get; }

    /// <returns>Null if the columns depend on each other, or leave no degree of freedom.</returns>
    public static LeastSquares? Fit(IReadOnlyList<double[]> columns, double[] targets)
    {
        double[] lengths = [.. columns.Select(column => Math.Sqrt(column.Sum(value => value * value)))];
        if (targets.Length <= columns.Count || !lengths.All(double.IsNormal))
        {
            return null;
        }

        QR<double> qr =
            Matrix<double>.Build.Dense(targets.Length, columns.Count, (row, column) => columns[column][row] / lengths[column]).QR();
        return qr.R.Diagonal().AbsoluteMinimum() < Singular
            ? null
            : new LeastSquares(qr, lengths, Vector<double>.Build.DenseOfArray(targets));
    }

    public Estimate EstimateOf(int column)
    {
        double error = Math.Sqrt(Covariance[column][column]);
        double t = Coefficients[column] / error;
        return new Estimate(Coefficients[column], error, t, FTest.WithF(t * t, 1, DegreesOfFreedom).P);
    }

    /// <summary>What the columns leave of any vector.</summary>
    internal Vector<double> Residuals(Vector<double> values) => values - (basis * basis.TransposeThisAndMultiply(values));
}
