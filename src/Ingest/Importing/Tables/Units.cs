using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>The units that <c>--unit</c> converts from. Case matters: Mg is a billion times mg.</summary>
internal static class Units
{
    private const double HectaresPerAcre = 0.40468564224;
    private const double MegagramsPerShortTon = 0.90718474;

    private static readonly Dictionary<string, double> Area =
        new() { ["ha"] = 1, ["km2"] = 100, ["m2"] = 1e-4, ["acre"] = HectaresPerAcre };

    private static readonly Dictionary<string, double> Biomass = new()
    {
        ["Mg/ha"] = 1,
        ["t/ha"] = 1,
        ["kg/m2"] = 10,
        ["g/m2"] = 0.01,
        ["kg/ha"] = 0.001,
        ["short_ton/acre"] = MegagramsPerShortTon / HectaresPerAcre,
    };

    /// <summary>What to multiply the file's values of a field by.</summary>
    public static double ScaleOf(string field, ImportOptions options)
    {
        if (!options.Unit.TryGetValue(field, out string? unit))
        {
            return 1;
        }

        Dictionary<string, double> known = field switch
        {
            "area_ha" => Area,
            "agb_mg_ha" or "agb_sd_mg_ha" => Biomass,
            _ => throw new InputException($"--unit: {Excerpt.Quoted(field)} is not an area or a biomass, so it has no other unit."),
        };
        return known.TryGetValue(unit, out double scale)
            ? scale
            : throw new InputException($"--unit: {Excerpt.Quoted(unit)} is not a unit of {field}. Use {string.Join(", ", known.Keys)}.");
    }
}
