using System.Text;
using StreamCarbon.Contracts.Allometries;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields that any topic reads. Each is a bit of <see cref="FieldSource.Given"/>.</summary>
internal enum Field
{
    Id,
    Lat,
    Lon,
    Year,
    Date,
    Source,
    Revision,
    FormatVersion,
    Deleted,
    AgbMgHa,
    AgbSdMgHa,
    AreaHa,
    Site,
    TreeCoverPct,
    Track,
    LoreyHeightM,
    HvBackscatter,
    WoodDensityGCm3,
    Allometry,
    Kind,
    Cover,
    Geometry,
    Resolution,
    Values,
    IngestedFrom,
    From,
    To,
    Pft,
    CarbonMgc,
    Province,
    Group,
    ForestAreaHa,
    TotalMgHa,
    AboveStumpMgHa,
    ConiferM3,
    BroadleafM3,
    ConiferMgM3,
    BroadleafMgM3,
    RootMgM3,
    ConiferShare,

    /// <summary>The others of <see cref="AllometryTable.RelativeHeights"/> follow it.</summary>
    FirstRelativeHeight,
}

internal static class Fields
{
    private static readonly string[] Names =
    [
        "id", "lat", "lon", "year", "date", "source", "revision", "format_version", "deleted", "agb_mg_ha", "agb_sd_mg_ha", "area_ha",
        "site", "tree_cover_pct", "track", "lorey_height_m", "hv_backscatter", "wood_density_g_cm3", "allometry", "kind", "cover",
        "geometry", "resolution", "values", "ingested_from", "from", "to", "pft", "carbon_mgc", "province", "group", "forest_area_ha",
        "total_mg_ha", "above_stump_mg_ha", "conifer_m3", "broadleaf_m3", "conifer_mg_m3", "broadleaf_mg_m3", "root_mg_m3", "conifer_share",
        .. AllometryTable.RelativeHeights,
    ];

    private static readonly Dictionary<string, Field> ByName = Names.Index().ToDictionary(name => name.Item, name => (Field)name.Index);

    private static readonly (byte[] Name, Field Field)[][] ByLength =
    [
        .. from length in Enumerable.Range(0, Names.Max(name => name.Length) + 1)
           select Names.Where(name => name.Length == length).Select(name => (Encoding.UTF8.GetBytes(name), ByName[name])).ToArray(),
    ];

    public static int Count => Names.Length;

    public static string Name(this Field field) => Names[(int)field];

    public static ulong Bit(this Field field) => 1UL << (int)field;

    public static Field? Named(string name) => ByName.TryGetValue(name, out Field field) ? field : null;

    public static Field? Named(ReadOnlySpan<byte> name)
    {
        foreach ((byte[] known, Field field) in name.Length < ByLength.Length ? ByLength[name.Length] : [])
        {
            if (name.SequenceEqual(known))
            {
                return field;
            }
        }

        return null;
    }
}
