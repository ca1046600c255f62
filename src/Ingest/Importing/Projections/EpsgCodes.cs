using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Projections;

/// <summary>The systems of the EPSG register that can be read. Their datums all lie within about two metres of WGS84.</summary>
internal static partial class EpsgCodes
{
    /// <returns>Null for any other system.</returns>
    public static Projection? Find(int code) => code switch
    {
        // WGS84, NAD83 and its revisions, SIRGAS, MAGNA, ETRS89, GDA, NZGD2000, CGCS2000 and DGN95.
        4326 or 4979 or 4269 or 4152 or 4617 or 4759 or 6318 or 4674 or 4686 or 4258 or 4283 or 7844 or 4167 or 4490 or 4755 =>
            Projection.Degrees,

        // An ellipsoid or sphere with no datum. HDF4 conversions carry Clarke 1866 (4008) for want of any.
        4008 or 4019 or 4030 or 4035 or 4047 => Projection.Degrees,
        3857 or 3785 or 900913 or 102100 => new WebMercator(),
        >= 32601 and <= 32660 => TransverseMercator.Utm(code - 32600, isSouth: false),
        >= 32701 and <= 32760 => TransverseMercator.Utm(code - 32700, isSouth: true),

        // UTM on NAD83, NAD83(2011), ETRS89, SIRGAS 2000 and GDA94.
        >= 26901 and <= 26923 => TransverseMercator.Utm(code - 26900, isSouth: false),
        >= 6330 and <= 6348 => TransverseMercator.Utm(code - 6329, isSouth: false),
        >= 25828 and <= 25837 => TransverseMercator.Utm(code - 25800, isSouth: false),
        >= 31965 and <= 31976 => TransverseMercator.Utm(code - 31954, isSouth: false),
        >= 31977 and <= 31985 => TransverseMercator.Utm(code - 31960, isSouth: true),
        >= 28348 and <= 28358 => TransverseMercator.Utm(code - 28300, isSouth: true),
        _ => null,
    };

    /// <summary>From <c>EPSG:32719</c>, an OGC URN, or the code alone.</summary>
    public static Projection? Find(string name) =>
        name.EndsWith("CRS84", StringComparison.Ordinal) ? Projection.Degrees
        : Code().Match(name) is { Success: true } code ? Find(int.Parse(code.Groups[1].Value, CultureInfo.InvariantCulture))
        : null;

    [GeneratedRegex(@"(?:^|EPSG.*[:/])([0-9]{4,6})$", RegexOptions.IgnoreCase)]
    private static partial Regex Code();
}
