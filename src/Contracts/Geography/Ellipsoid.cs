namespace StreamCarbon.Contracts.Geography;

/// <summary>Areas on the WGS84 ellipsoid.</summary>
public static class Ellipsoid
{
    private const double SemiMajorAxisM = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);
    private const double SquareMetresPerHectare = 10_000;

    private const double ScaleHa =
        SemiMajorAxisM * SemiMajorAxisM * (1 - EccentricitySquared) / 2 * (Math.PI / 180) / SquareMetresPerHectare;

    private static readonly double Eccentricity = Math.Sqrt(EccentricitySquared);

    /// <summary>
    /// The area between the equator and a latitude, for one degree of longitude; negative in the south.
    /// Longitude and this quantity are equal-area coordinates.
    /// </summary>
    public static double StripHa(double lat)
    {
        double sine = Math.Sin(double.DegreesToRadians(lat));
        return ScaleHa * ((sine / (1 - (EccentricitySquared * sine * sine))) + (Math.Atanh(Eccentricity * sine) / Eccentricity));
    }

    /// <summary>The inverse of <see cref="StripHa"/>, by bisection.</summary>
    public static double LatitudeOfStrip(double stripHa)
    {
        double south = -90;
        double north = 90;
        for (int step = 0; step < 56; step++)
        {
            double middle = (south + north) / 2;
            (south, north) = StripHa(middle) < stripHa ? (middle, north) : (south, middle);
        }

        return (south + north) / 2;
    }

    public static double RectangleHa(double south, double north, double widthDegrees) =>
        (StripHa(north) - StripHa(south)) * widthDegrees;

    /// <summary>The mean of <see cref="StripHa"/> along a line that is straight in degrees, by Simpson's rule.</summary>
    public static double MeanStripHa(double fromLat, double toLat)
    {
        int steps = 1 + (int)Math.Abs(toLat - fromLat);
        double step = (toLat - fromLat) / steps;
        double sum = 0;
        for (int index = 0; index < steps; index++)
        {
            double start = fromLat + (index * step);
            sum += (StripHa(start) + (4 * StripHa(start + (step / 2))) + StripHa(start + step)) / 6;
        }

        return sum / steps;
    }
}
