using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of a footprint that gives what its sensor measured, and not a biomass.</summary>
internal static class SignalDecoder
{
    private const string Lorey = "lorey_height_m";
    private const string Radar = "hv_backscatter";

    /// <summary>The tallest trees are about 116 m. A relative height can lie below the ground that GEDI found.</summary>
    private const double MaxHeightM = 150;

    public static IReadOnlyList<string> Fields { get; } = [Lorey, Radar, .. AllometryTable.RelativeHeights];

    /// <returns>Null if the record has no signal, or has a fault.</returns>
    public static Signal? Decode(FieldReader fields, AllometryTable table)
    {
        string[] given = [.. Fields.Where(field => fields[field] is not null)];
        if (given.Length == 0)
        {
            return null;
        }

        // The allometry decides which signal is used. Of several that it could use, height says more than backscatter.
        bool Suits(Allometry allometry) =>
            (allometry.Height is not null && given.Contains(Lorey))
            || (allometry.Gedi is not null && given.Intersect(AllometryTable.RelativeHeights).Any())
            || (allometry.Radar is not null && given.Contains(Radar));

        string? name = fields.Name("allometry");
        if (name is null || table.Find(name) is not Allometry found || !Suits(found))
        {
            string problem = name is null ? "a name is required" : $"{Excerpt.Quoted(name)} is not an allometry";
            string suitable = string.Join(", ", table.All.Where(Suits).Select(known => known.Name));
            fields.Fail("allometry", $"{problem} for {given[0]}. Use {suitable}, or add one with allometry.file.");
            return null;
        }

        return found switch
        {
            { Height: not null } when given.Contains(Lorey) => new LoreyHeight(
                found,
                fields.Number(Lorey, 0, MaxHeightM, "a height (0 to 150 m).") ?? 0,
                fields.Number("wood_density_g_cm3", 0.05, 1.5, "a wood density (0.05 to 1.5 g/cm3).")),
            { Gedi: GediModel gedi } when given.Intersect(AllometryTable.RelativeHeights).Any() => new RelativeHeights(
                found,
                [.. gedi.Terms.Select(term => fields.Require(
                    term.Field, fields.Number(term.Field, -100, MaxHeightM, "a height (-100 to 150 m). Is it in cm?")))]),
            _ => new Backscatter(found, fields.Number(Radar, 0, 1, "a backscatter power (0 to 1). From dB, give 10^(dB / 10).") ?? 0),
        };
    }
}
