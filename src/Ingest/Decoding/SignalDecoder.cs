using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of a footprint that gives what its sensor measured, and not a biomass.</summary>
internal static class SignalDecoder
{
    private const Field Lorey = Field.LoreyHeightM;
    private const Field Radar = Field.HvBackscatter;

    /// <summary>The tallest trees are about 116 m. A relative height can lie below the ground that GEDI found.</summary>
    public const double MaxHeightM = 150;

    private static readonly ulong HeightBits = AllometryTable.RelativeHeights.Aggregate(0UL, (bits, name) => bits | FieldOf(name).Bit());

    public static IReadOnlyList<string> FieldNames { get; } = [Lorey.Name(), Radar.Name(), .. AllometryTable.RelativeHeights];

    /// <returns>Null if the record has no signal, or has a fault.</returns>
    public static Signal? Decode(FieldReader fields, AllometryTable table)
    {
        if (!fields.HasAny(Lorey.Bit() | Radar.Bit() | HeightBits))
        {
            return null;
        }

        string? name = fields.Name(Field.Allometry);
        if (name is null || table.Find(name) is not Allometry found || !Suits(found, fields))
        {
            Refuse(name, fields, table);
            return null;
        }

        // The allometry decides which signal is used. Of several that it could use, height says more than backscatter.
        return found switch
        {
            { Height: not null } when fields.Has(Lorey) => new LoreyHeight(
                found,
                fields.Number(Lorey, 0, MaxHeightM, "a height (0 to 150 m).") ?? 0,
                fields.Number(Field.WoodDensityGCm3, 0.05, 1.5, "a wood density (0.05 to 1.5 g/cm3).")),
            { Gedi: GediModel gedi } when fields.HasAny(HeightBits) => new RelativeHeights(found, Heights(gedi, fields)),
            _ => new Backscatter(found, fields.Number(Radar, 0, 1, "a backscatter power (0 to 1). From dB, give 10^(dB / 10).") ?? 0),
        };
    }

    private static Field FieldOf(string name) => Fields.Named(name)!.Value;

    private static bool Suits(Allometry allometry, FieldReader fields) =>
        (allometry.Height is not null && fields.Has(Lorey))
        || (allometry.Gedi is not null && fields.HasAny(HeightBits))
        || (allometry.Radar is not null && fields.Has(Radar));

    private static void Refuse(string? name, FieldReader fields, AllometryTable table)
    {
        string problem = name is null ? "a name is required" : $"{Excerpt.Quoted(name)} is not an allometry";
        string given = FieldNames.First(field => fields.Has(FieldOf(field)));
        string suitable = string.Join(", ", table.All.Where(known => Suits(known, fields)).Select(known => known.Name));
        fields.Fail(Field.Allometry, $"{problem} for {given}. Use {suitable}, or add one with allometry.file.");
    }

    private static double[] Heights(GediModel model, FieldReader fields) =>
    [
        .. from term in model.Terms
           let field = FieldOf(term.Field)
           select fields.Require(field, fields.Number(field, -100, MaxHeightM, "a height (-100 to 150 m). Is it in cm?")),
    ];
}
