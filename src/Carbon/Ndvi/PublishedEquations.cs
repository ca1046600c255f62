using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>The coefficients of Dong et al. (2003, section 3.1). They belong to the NDVI of the AVHRR sensors.</summary>
public static class PublishedEquations
{
    private const int Provinces = 167;
    private const double MeanLatitude = 54;

    /// <summary>The paper gives the residual SD for total biomass alone. With one design, it scales as the standard errors do.</summary>
    private const double ResidualSdPerBetaError = 0.004 / 902.51;

    public static NdviEquation Of(WoodyBiomass biomass) => biomass == WoodyBiomass.Total
        ? Reconstruct([-0.0377, 3809.65, 0.0006], [0.00977, 902.51, 0.00011], adjustedR2: 0.43)
        : Reconstruct([-0.0557, 5548.05, 0.000854], [0.0136, 1274.17, 0.000153], adjustedR2: 0.49);

    /// <summary>
    /// The paper has no covariances, and without them alpha's error alone would be as large as the right-hand side. They follow from
    /// what it does print, by the identities of least squares.
    /// </summary>
    private static NdviEquation Reconstruct(double[] coefficients, double[] errors, double adjustedR2)
    {
        // The slopes' Wald statistic is twice the regression's F, which leaves a quadratic in their correlation.
        double r2 = 1 - ((1 - adjustedR2) * (Provinces - 3) / (Provinces - 1));
        double wald = r2 / (1 - r2) * (Provinces - 3);
        (double tBeta, double tGamma) = (coefficients[1] / errors[1], coefficients[2] / errors[2]);
        double half = tBeta * tGamma / wald;
        double rho = half + Math.Sqrt((half * half) + 1 - (((tBeta * tBeta) + (tGamma * tGamma)) / wald));

        // Alpha's variance is that of the mean, and of the slopes at the regressors' means. Of these, only the first is not printed.
        double residualSd = ResidualSdPerBetaError * errors[1];
        double byGamma = errors[2] * MeanLatitude;
        double bySlopes = (errors[0] * errors[0]) - (residualSd * residualSd / Provinces);
        double byBeta = Math.Sqrt(bySlopes - (byGamma * byGamma * (1 - (rho * rho)))) - (rho * byGamma);

        (double alphaBeta, double alphaGamma) = (-errors[1] * (byBeta + (rho * byGamma)), -errors[2] * (byGamma + (rho * byBeta)));
        double betaGamma = rho * errors[1] * errors[2];
        double[][] covariance =
        [
            [errors[0] * errors[0], alphaBeta, alphaGamma],
            [alphaBeta, errors[1] * errors[1], betaGamma],
            [alphaGamma, betaGamma, errors[2] * errors[2]],
        ];
        return new NdviEquation(coefficients, covariance, residualSd, NdviRange: [47, 127], LatitudeRange: [29, 69]);
    }
}
