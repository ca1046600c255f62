using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Projections;

/// <summary>Turns a file's coordinates into longitude and latitude.</summary>
internal abstract record Projection(string Name)
{
    public const string Supported = "longitude and latitude, UTM, Web Mercator and sinusoidal";

    /// <summary>A coordinate past this is no slip of the pen.</summary>
    public const double SurelyMetres = 1_000;

    public static Projection Degrees { get; } = new Geographic();

    public abstract Vertex ToDegrees(double x, double y);

    private sealed record Geographic() : Projection("geographic")
    {
        public override Vertex ToDegrees(double x, double y) => new(x, y);
    }
}

/// <param name="Flattening">Zero for a sphere.</param>
internal readonly record struct Spheroid(double RadiusM, double Flattening)
{
    public static Spheroid Wgs84 => new(6_378_137, 1 / 298.257223563);

    /// <summary>
    /// Datums on the WGS84 or GRS80 ellipsoid are taken for WGS84, as are spheres. Older ones lie up to hundreds of metres off.
    /// </summary>
    public bool IsModern => Math.Abs(RadiusM - Wgs84.RadiusM) < 0.5 || Flattening == 0;

    public static Spheroid WithInverseFlattening(double radiusM, double inverse) => new(radiusM, inverse == 0 ? 0 : 1 / inverse);
}

internal sealed record WebMercator() : Projection("Web Mercator")
{
    public override Vertex ToDegrees(double x, double y) => new(
        double.RadiansToDegrees(x / Spheroid.Wgs84.RadiusM), double.RadiansToDegrees(Math.Atan(Math.Sinh(y / Spheroid.Wgs84.RadiusM))));
}

/// <summary>Centred on Greenwich, as MODIS has it. Beyond the map's edge, longitudes pass 180.</summary>
internal sealed record Sinusoidal(Spheroid Earth) : Projection("sinusoidal")
{
    private readonly TransverseMercator meridian = new(Earth, CentralLon: 0, Scale: 1, FalseEastingM: 0, FalseNorthingM: 0);

    public override Vertex ToDegrees(double x, double y)
    {
        double lat = meridian.ToDegrees(0, y).Lat;
        (double sine, double cosine) = Math.SinCos(double.DegreesToRadians(lat));
        double eccentricitySquared = Earth.Flattening * (2 - Earth.Flattening);
        double parallelRadiusM = Earth.RadiusM * Math.Max(cosine, 1e-9) / Math.Sqrt(1 - (eccentricitySquared * sine * sine));
        return new Vertex(double.RadiansToDegrees(x / parallelRadiusM), lat);
    }
}

/// <summary>With its origin on the equator, by Krüger's series to the third order.</summary>
internal sealed record TransverseMercator(Spheroid Earth, double CentralLon, double Scale, double FalseEastingM, double FalseNorthingM)
    : Projection("transverse Mercator")
{
    public static TransverseMercator Utm(int zone, bool isSouth) =>
        new(Spheroid.Wgs84, (6 * zone) - 183, 0.9996, 500_000, isSouth ? 10_000_000 : 0) { Name = $"UTM {zone}{(isSouth ? 'S' : 'N')}" };

    public override Vertex ToDegrees(double x, double y)
    {
        double n = Earth.Flattening / (2 - Earth.Flattening);
        (double n2, double n3) = (n * n, n * n * n);
        double radiusM = Scale * Earth.RadiusM / (1 + n) * (1 + (n2 / 4) + (n2 * n2 / 64));
        ReadOnlySpan<double> toSphere = [(n / 2) - (2 * n2 / 3) + (37 * n3 / 96), (n2 / 48) + (n3 / 15), 17 * n3 / 480];
        ReadOnlySpan<double> toLatitude = [(2 * n) - (2 * n2 / 3) - (2 * n3), (7 * n2 / 3) - (8 * n3 / 5), 56 * n3 / 15];

        (double north, double east) = ((y - FalseNorthingM) / radiusM, (x - FalseEastingM) / radiusM);
        (double sphereNorth, double sphereEast) = (north, east);
        for (int term = 1; term <= toSphere.Length; term++)
        {
            sphereNorth -= toSphere[term - 1] * Math.Sin(2 * term * north) * Math.Cosh(2 * term * east);
            sphereEast -= toSphere[term - 1] * Math.Cos(2 * term * north) * Math.Sinh(2 * term * east);
        }

        double conformalLat = Math.Asin(Math.Sin(sphereNorth) / Math.Cosh(sphereEast));
        double lat = conformalLat;
        for (int term = 1; term <= toLatitude.Length; term++)
        {
            lat += toLatitude[term - 1] * Math.Sin(2 * term * conformalLat);
        }

        double lon = Math.Atan2(Math.Sinh(sphereEast), Math.Cos(sphereNorth));
        return new Vertex(CentralLon + double.RadiansToDegrees(lon), double.RadiansToDegrees(lat));
    }
}
