using System.Text.Json;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of an inventory record.</summary>
internal static class InventoryDecoder
{
    private const string Volume = "a volume in cubic metres, from 0 up.";
    private const string Factor = "a factor in Mg of biomass for each cubic metre of stem wood (0.001 to 10).";

    /// <returns>Nothing of use, if the reader has a fault afterwards.</returns>
    public static InventoryRecord Decode(FieldReader fields, int year)
    {
        double? Biomass(Field field) => fields.Number(field, 0.001, AllometryTable.MaxAgbMgHa, "a biomass above 0, up to 10,000 Mg/ha.");
        var record = new InventoryRecord(year, fields.Name(Field.Province) ?? "", Outline(fields))
        {
            Group = fields.Name(Field.Group) ?? "",
            ForestAreaHa = fields.Number(Field.ForestAreaHa, 0.001, MessageLimits.MaxAreaHa, "an area in hectares, above 0."),
            TotalMgHa = Biomass(Field.TotalMgHa),
            AboveStumpMgHa = Biomass(Field.AboveStumpMgHa),
            Volumes = fields.HasAny(Field.ConiferM3.Bit() | Field.BroadleafM3.Bit()) ? Volumes(fields) : null,
        };
        if (record is { Shape: null, Code: null })
        {
            fields.Fail(Field.Province, "without a geometry, it must be a code of the layer province. In a table, use --geometry.");
        }

        if (record is { TotalMgHa: null, AboveStumpMgHa: null, Volumes: null })
        {
            fields.Fail(Field.TotalMgHa, "a value is required, or above_stump_mg_ha, or conifer_m3 and broadleaf_m3.");
        }

        if (record.TotalMgHa < record.AboveStumpMgHa)
        {
            fields.Fail(Field.TotalMgHa, "it is less than above_stump_mg_ha, which is a part of it.");
        }

        if (record.Volumes is WoodVolumes wood)
        {
            double m3Ha = (wood.ConiferM3 + wood.BroadleafM3) / fields.Require(Field.ForestAreaHa, record.ForestAreaHa, "volumes need it.");
            if (m3Ha is not (>= 0.1 and <= 5000))
            {
                fields.Fail(
                    Field.ForestAreaHa,
                    FormattableString.Invariant($"it gives {m3Ha:G4} m3/ha, and no forest has that. Are the units m3 and ha?"));
            }
        }

        return record;
    }

    private static Shape? Outline(FieldReader fields)
    {
        ParsedGeometry? parsed = fields.Fault is null && fields[Field.Geometry] is JsonElement json ? GeoJsonGeometry.Parse(json) : null;
        if (parsed is { Shape: null } geometry)
        {
            fields.Fail(Field.Geometry, geometry.Fault ?? "a province is a polygon, and not a point.");
        }

        return parsed?.Shape;
    }

    private static WoodVolumes Volumes(FieldReader fields)
    {
        (double M3, double MgM3) Wood(Field volume, Field factor)
        {
            double m3 =
                fields.Require(volume, fields.Number(volume, 0, 1e13, Volume), "both volumes are required. Give 0 if there is none.");
            double? mgM3 = fields.Number(factor, 0.001, 10, Factor);
            return (m3, m3 > 0 ? fields.Require(factor, mgM3, $"{volume.Name()} needs it.") : mgM3 ?? 0);
        }

        (double M3, double MgM3) conifer = Wood(Field.ConiferM3, Field.ConiferMgM3);
        (double M3, double MgM3) broadleaf = Wood(Field.BroadleafM3, Field.BroadleafMgM3);
        double? share = fields.Number(Field.ConiferShare, 0, 1, "a share (0 to 1).");
        if ((share > 0 && conifer.MgM3 == 0) || (share < 1 && broadleaf.MgM3 == 0))
        {
            fields.Fail(Field.ConiferShare, "it needs the factor of each kind of forest that it counts.");
        }

        return new WoodVolumes(
            conifer.M3, broadleaf.M3, conifer.MgM3, broadleaf.MgM3, fields.Number(Field.RootMgM3, 0.001, 10, Factor), share);
    }
}
