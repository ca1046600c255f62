using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>The coordinate system of a GeoTIFF.</summary>
/// <param name="directory">Four numbers a key: its id, the tag that holds its value or 0, a count, and the value or its index.</param>
internal sealed class GeoKeys(ushort[] directory, double[] numbers, string text)
{
    private const int UserDefined = 32767;
    private const int NumbersTag = 34736;
    private const string EsriMark = "ESRI PE String = ";

    private readonly Dictionary<Key, double> values = directory.Chunk(4).Skip(1)
        .Where(key => key is [_, 0, _, _] || (key is [_, NumbersTag, _, ushort index] && index < numbers.Length))
        .DistinctBy(key => key[0])
        .ToDictionary(key => (Key)key[0], key => key[1] == 0 ? key[3] : numbers[key[3]]);

    private enum Key
    {
        ModelType = 1024,
        RasterType = 1025,
        GeographicSystem = 2048,
        PrimeMeridian = 2051,
        SemiMajorAxis = 2057,
        SemiMinorAxis = 2058,
        InverseFlattening = 2059,
        PrimeMeridianLon = 2061,
        ProjectedSystem = 3072,
        Conversion = 3074,
        Method = 3075,
        LinearUnit = 3076,
        OriginLon = 3080,
        OriginLat = 3081,
        FalseEasting = 3082,
        FalseNorthing = 3083,
        CentreLon = 3088,
        Scale = 3092,
    }

    public bool PixelsArePoints => this[Key.RasterType] == 2;

    public string SystemName => (Code(Key.ProjectedSystem) ?? (IsProjected ? null : Code(Key.GeographicSystem))) is int code
        ? $"EPSG:{code}"
        : Esri?.Name ?? this[Key.Method] switch
        {
            1 => "a transverse Mercator projection",
            7 => "the Mercator projection",
            8 or 9 => "a Lambert conformal conic projection",
            10 => "a Lambert azimuthal projection",
            11 => "an Albers projection",
            15 => "a polar stereographic projection",
            17 => "an equirectangular projection",
            23 => "the Robinson projection",
            24 => "a shifted sinusoidal projection",
            _ => $"a system of its own, {text.Split('|')[0]}",
        };

    private bool IsProjected => this[Key.ModelType] == 1 || values.ContainsKey(Key.ProjectedSystem);

    /// <summary>Esri's software, and GDAL for what the keys cannot say, put the whole system in a citation.</summary>
    private WellKnownText? Esri => text.Split(EsriMark) is [_, string wellKnown, ..] ? new(wellKnown.Split('|')[0]) : null;

    private double? this[Key key] => values.TryGetValue(key, out double value) ? value : null;

    /// <returns>Null for a system that cannot be read.</returns>
    public Projection? ToProjection()
    {
        const int Metre = 9001;
        const int Greenwich = 8901;
        if (Code(Key.ProjectedSystem) is int projected)
        {
            return this[Key.LinearUnit] is null or Metre ? EpsgCodes.Find(projected) : null;
        }

        if (Esri is WellKnownText esri && this[Key.Method] is null)
        {
            return esri.ToProjection();
        }

        double radiusM = this[Key.SemiMajorAxis] ?? Spheroid.Wgs84.RadiusM;
        Spheroid earth = this[Key.InverseFlattening] is double inverse ? Spheroid.WithInverseFlattening(radiusM, inverse)
            : this[Key.SemiMinorAxis] is double minorM ? new Spheroid(radiusM, 1 - (minorM / radiusM))
            : Spheroid.Wgs84;
        bool isModern = Code(Key.GeographicSystem) is int geographic
            ? EpsgCodes.Find(geographic) is not null
            : earth.IsModern && Code(Key.PrimeMeridian) is null or Greenwich && this[Key.PrimeMeridianLon] is null or 0;
        return !isModern ? null
            : !IsProjected ? Projection.Degrees
            : this[Key.LinearUnit] is null or Metre && earth.IsModern ? Defined(earth)
            : null;
    }

    private Projection? Defined(Spheroid earth)
    {
        (double lon, double eastM, double northM) =
            (this[Key.OriginLon] ?? this[Key.CentreLon] ?? 0, this[Key.FalseEasting] ?? 0, this[Key.FalseNorthing] ?? 0);
        return (Code(Key.Conversion), this[Key.Method]) switch
        {
            ( >= 16001 and <= 16060 and int zone, _) => TransverseMercator.Utm(zone - 16000, isSouth: false),
            ( >= 16101 and <= 16160 and int zone, _) => TransverseMercator.Utm(zone - 16100, isSouth: true),
            (_, 1) when this[Key.OriginLat] is null or 0 => new TransverseMercator(earth, lon, this[Key.Scale] ?? 1, eastM, northM),
            (_, 24) when (lon, eastM, northM) == (0, 0, 0) => new Sinusoidal(earth),
            _ => null,
        };
    }

    private int? Code(Key key) => this[key] is > 0 and not UserDefined and double code ? (int)code : null;
}
