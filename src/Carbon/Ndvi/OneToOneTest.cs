using StreamCarbon.Learning.Linear;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>Whether inventories lie on the 1:1 line over a map: inventory = intercept + slope * map (Dong et al. 2003, Eq. 10).</summary>
/// <param name="R2">Of the map as it is, and not of the line. So are the RMSE and the bias.</param>
/// <param name="InterceptIsZero">Its F is the square of the paper's t.</param>
public sealed record OneToOneTest(
    int Provinces, double? R2, double Rmse, double Bias, double Intercept, double Slope, FTest InterceptIsZero, FTest SlopeIsOne,
    FTest Both)
{
    /// <returns>Null for fewer than three, or if the map is the same in all.</returns>
    public static OneToOneTest? Of(double[] map, double[] inventory)
    {
        double[] ones = Array.ConvertAll(map, _ => 1.0);
        if (LeastSquares.Fit([ones, map], inventory) is not LeastSquares line)
        {
            return null;
        }

        double[] gaps = [.. inventory.Zip(map, (one, other) => one - other)];
        var scores = Scores.Of(map, inventory);
        return new OneToOneTest(
            map.Length,
            scores.R2,
            scores.Rmse,
            scores.Bias,
            line.Coefficients[0],
            line.Coefficients[1],
            FTest.Of(LeastSquares.Fit([map], inventory)!, line),
            FTest.Of(gaps.Sum(gap => Math.Pow(gap + scores.Bias, 2)), restrictions: 1, line),
            FTest.Of(gaps.Sum(gap => gap * gap), restrictions: 2, line));
    }
}
