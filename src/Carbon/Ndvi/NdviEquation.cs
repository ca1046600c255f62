using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Linear;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>1 / biomass = alpha + beta / (NDVI * latitude^2) + gamma * latitude (Dong et al. 2003, Eq. 3).</summary>
/// <param name="Coefficients">Alpha, beta and gamma.</param>
/// <param name="ResidualSd">Of the right-hand side.</param>
/// <param name="NdviRange">The least and the most that it was fitted to, like the latitudes.</param>
public sealed record NdviEquation(
    double[] Coefficients, double[][] Covariance, double ResidualSd, double[] NdviRange, double[] LatitudeRange)
{
    internal const int Beta = 1;

    public double[] StandardErrors => [.. Covariance.Select((row, index) => Math.Sqrt(row[index]))];

    /// <summary>The south mirrors the north.</summary>
    public static double[] Regressors(double ndvi, double lat) => [1, 1 / (ndvi * lat * lat), Math.Abs(lat)];

    /// <returns>Null if the design is singular.</returns>
    public static NdviEquation? Fit(IReadOnlyList<ProvinceRow> rows) => Regress(rows) is not LeastSquares fit ? null : new NdviEquation(
        fit.Coefficients,
        fit.Covariance,
        Math.Sqrt(fit.ResidualVariance),
        [rows.Min(row => row.Ndvi), rows.Max(row => row.Ndvi)],
        [rows.Min(row => row.Lat), rows.Max(row => row.Lat)]);

    /// <summary>In Mg/ha. With no growing season it is zero.</summary>
    /// <returns>Null where the right-hand side is not positive.</returns>
    public static double? BiomassMgHa(double[] coefficients, double ndvi, double lat) => ndvi == 0 ? 0
        : coefficients[0] + (coefficients[1] / (ndvi * lat * lat))
            + (coefficients[2] * Math.Abs(lat)) is > 0 and double inverse ? 1 / inverse
        : null;

    public bool Covers(double ndvi, double lat) =>
        ndvi >= NdviRange[0] && ndvi <= NdviRange[1] && lat >= LatitudeRange[0] && lat <= LatitudeRange[1];

    /// <summary>The residual of the right-hand side, carried to biomass to first order.</summary>
    public double ResidualSdMgHa(double biomassMgHa) => ResidualSd * biomassMgHa * biomassMgHa;

    /// <summary>The same for a new province, which also has the coefficients' error.</summary>
    public double PredictionSdMgHa(double biomassMgHa, double ndvi, double lat)
    {
        Vector<double> at = Vector<double>.Build.DenseOfArray(Regressors(ndvi, lat));
        double variance = at * Matrix<double>.Build.DenseOfRowArrays(Covariance) * at;
        return Math.Sqrt((ResidualSd * ResidualSd) + variance) * biomassMgHa * biomassMgHa;
    }

    /// <summary>Normal draws of the coefficients. Their sample mean and covariance are made exact, so that few are enough.</summary>
    /// <param name="count">At least four.</param>
    public double[][] Draw(int count, ulong seed)
    {
        var random = new SeededRandom(seed);
        Matrix<double> noise = Matrix<double>.Build.Dense(count, 4, (_, column) => column == 0 ? 1 : Normal.Sample(random, 0, 1));
        Matrix<double> white = noise.QR().Q.SubMatrix(0, count, 1, 3) * Math.Sqrt(count - 1);

        // The correlations are factored, since the variances lie fourteen orders of magnitude apart.
        double[] errors = StandardErrors;
        var evd = Matrix<double>.Build.Dense(3, 3, (row, column) => Covariance[row][column] / (errors[row] * errors[column]))
            .Evd(Symmetricity.Symmetric);
        Matrix<double> root = evd.EigenVectors * evd.D.PointwiseMaximum(0).PointwiseSqrt();
        return
        [
            .. white.TransposeAndMultiply(root).EnumerateRows()
                .Select(draw => Coefficients.Select((mean, index) => mean + (errors[index] * draw[index])).ToArray()),
        ];
    }

    /// <param name="more">Further columns, after those of the equation.</param>
    internal static LeastSquares? Regress(IReadOnlyList<ProvinceRow> rows, params IEnumerable<Func<ProvinceRow, double>> more) =>
        LeastSquares.Fit(
        [
            .. Enumerable.Range(0, 3).Select(column => rows.Select(row => Regressors(row.Ndvi, row.Lat)[column]).ToArray()),
            .. more.Select(column => rows.Select(column).ToArray()),
        ],
        [.. rows.Select(row => 1 / row.BiomassMgHa)]);

    internal static NdviEquation Read(BinaryReader reader) => new(
        reader.ReadArray<double>(), reader.ReadList(reader.ReadArray<double>), reader.ReadDouble(), reader.ReadArray<double>(),
        reader.ReadArray<double>());

    internal void Write(BinaryWriter writer)
    {
        writer.WriteArray(Coefficients);
        writer.WriteList(Covariance, writer.WriteArray);
        writer.Write(ResidualSd);
        writer.WriteArray(NdviRange);
        writer.WriteArray(LatitudeRange);
    }
}
