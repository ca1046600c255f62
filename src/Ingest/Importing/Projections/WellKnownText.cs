using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Projections;

/// <summary>A coordinate system as a <c>.prj</c> file or a GeoPackage spells it: version 1, in the OGC's dialect or Esri's.</summary>
internal sealed partial class WellKnownText(string text)
{
    private readonly ILookup<string, (string Name, double[] Numbers)> nodes = Node().Matches(text).ToLookup(
        node => node.Groups["keyword"].Value.ToUpperInvariant(),
        node => (node.Groups["name"].Value, node.Groups["number"].Captures.Select(number => Parse(number.Value)).ToArray()));

    public string Name => Node().Match(text) is { Success: true } root ? root.Groups["name"].Value : text;

    /// <returns>Null for a system that cannot be read.</returns>
    public Projection? ToProjection()
    {
        if (Authority().Match(text) is { Success: true } authority && EpsgCodes.Find(authority.Groups[1].Value) is Projection known)
        {
            return known;
        }

        Spheroid? earth = nodes["SPHEROID"].FirstOrDefault().Numbers is [double radiusM, double inverse]
            ? Spheroid.WithInverseFlattening(radiusM, inverse)
            : null;
        double[] units = [.. nodes["UNIT"].SelectMany(unit => unit.Numbers)];
        bool anglesAreDegrees = units is [double radians, ..] && Math.Abs(double.RadiansToDegrees(radians) - 1) < 1e-6;
        if (earth is not { IsModern: true } || !anglesAreDegrees || nodes["PRIMEM"].Any(meridian => meridian.Numbers is not [0]))
        {
            return null;
        }

        (double lon, double eastM, double northM) =
            (Parameter("central_meridian") + Parameter("longitude_of_center"), Parameter("false_easting"), Parameter("false_northing"));
        bool isCentred = (lon, eastM, northM) == (0, 0, 0);
        return nodes["PROJECTION"].FirstOrDefault().Name?.ToLowerInvariant() switch
        {
            null => nodes.Contains("GEOGCS") ? Projection.Degrees : null,
            _ when units is not [_, 1, ..] || Parameter("latitude_of_origin") != 0 => null,
            "transverse_mercator" => new TransverseMercator(earth.Value, lon, Parameter("scale_factor", 1), eastM, northM),
            "sinusoidal" when isCentred => new Sinusoidal(earth.Value),
            "mercator_auxiliary_sphere" when isCentred && Parameter("standard_parallel_1") == 0 => new WebMercator(),
            _ => null,
        };
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    [GeneratedRegex("""(?<keyword>\w+)\s*\[\s*"(?<name>[^"]*)"(?:\s*,\s*(?<number>[-+]?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?))*""")]
    private static partial Regex Node();

    /// <summary>Only the last one names the whole system.</summary>
    [GeneratedRegex("""(?:AUTHORITY|ID)\["EPSG",\s*"?([0-9]+)"?\]\s*\]\s*$""")]
    private static partial Regex Authority();

    private double Parameter(string name, double otherwise = 0) =>
        nodes["PARAMETER"].FirstOrDefault(node => node.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Numbers is [double value]
            ? value
            : otherwise;
}
