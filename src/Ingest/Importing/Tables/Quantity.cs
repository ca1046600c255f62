using System.Text.RegularExpressions;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <param name="Scale">To the quantity's first unit.</param>
/// <param name="IsCarbon">Whether it counts carbon, where the field counts dry biomass.</param>
internal sealed record Unit(string Name, double Scale, bool IsCarbon = false)
{
    /// <summary>Other ways in which a column's name may end.</summary>
    public string[] Spellings { get; init; } = [];

    public double ScaleWith(double carbonFraction) => IsCarbon ? Scale / carbonFraction : Scale;
}

/// <summary>The units in which a table may give a field.</summary>
internal sealed partial class Quantity(params Unit[] units)
{
    private const double HectaresPerAcre = 0.40468564224;
    private const double MegagramsPerPound = 0.45359237e-3;

    public static Unit PoundsPerAcre { get; } = new("lb/acre", MegagramsPerPound / HectaresPerAcre) { Spellings = ["lbs/acre", "lb/ac"] };

    public static Quantity Area { get; } = new(
        new("ha", 1) { Spellings = ["hectare", "hectares"] },
        new("km2", 100) { Spellings = ["sq km", "km"] },
        new("m2", 1e-4) { Spellings = ["sq m"] },
        new("acre", HectaresPerAcre) { Spellings = ["acres", "ac"] });

    public static Quantity Biomass { get; } = new(
        new("Mg/ha", 1),
        new("t/ha", 1) { Spellings = ["tonnes/ha", "tonne/ha", "tons/ha", "ton/ha"] },
        new("kg/m2", 10),
        new("g/m2", 0.01),
        new("kg/ha", 0.001),
        new("short_ton/acre", 2000 * PoundsPerAcre.Scale) { Spellings = ["short tons/acre"] },
        PoundsPerAcre,
        new("MgC/ha", 1, IsCarbon: true),
        new("tC/ha", 1, IsCarbon: true),
        new("kgC/m2", 10, IsCarbon: true),
        new("gC/m2", 0.01, IsCarbon: true),
        new("short_tonC/acre", 2000 * PoundsPerAcre.Scale, IsCarbon: true));

    public static Quantity Diameter { get; } = new(new("cm", 1), new("mm", 0.1), new("m", 100), new("in", 2.54) { Spellings = ["inches"] });

    public static Quantity Height { get; } = new(new("m", 1), new("cm", 0.01), new("ft", 0.3048) { Spellings = ["feet"] });

    public static Quantity WoodDensity { get; } = new(new("g/cm3", 1), new("kg/m3", 0.001));

    public Unit Own => units[0];

    public string Names => string.Join(", ", units.Select(unit => unit.Name));

    /// <summary>The unit that <c>--unit</c> names.</summary>
    public Unit Named(string name, string field) =>
        Find(name) ?? throw new InputException($"--unit: {Excerpt.Quoted(name)} is not a unit of {field}. Use {Names}.");

    /// <summary>From any of the ways to write one, such as <c>Mg/ha</c>, <c>Mg ha-1</c> and <c>mg_per_hectare</c>.</summary>
    public Unit? Find(string spelling) =>
        Array.Find(units, unit => unit.Spellings.Append(unit.Name).Any(known => Plain(known) == Plain(spelling)));

    /// <summary>The unit that a column's name ends in. A mass counts carbon if another word of the name says so.</summary>
    public Unit? InName(string column)
    {
        string[] words = WordsOf(column);
        Unit? unit = Enumerable.Range(0, words.Length).Select(start => Find(string.Concat(words[start..])))
            .FirstOrDefault(found => found is not null);
        return this == Biomass && unit is { IsCarbon: false } && words.Any(IsCarbon)
            ? unit with { Name = $"{unit.Name} of carbon", IsCarbon = true }
            : unit;
    }

    /// <summary>Whether a name hints at another unit than the field's own, without saying which.</summary>
    /// <param name="named">The unit that was found in it.</param>
    public bool IsInDoubt(string column, Unit? named) => WordsOf(column).Any(word =>
        word is "1000" or "000" or "thousand" or "thousands" or "million" || word.Contains("co2")
        || (named is null && this == Biomass && (IsCarbon(word) || BiomassHint().IsMatch(word)))
        || (named is null && this == Area && AreaHint().IsMatch(word)));

    private static bool IsCarbon(string word) => word is "c" or "carbon" or "agc" or "acd";

    private static string[] WordsOf(string column) => [.. Word().Matches(column).Select(word => SourceTable.Fold(word.Value))];

    private static string Plain(string spelling) =>
        SourceTable.Fold(spelling).Replace("per", "").Replace("hectare", "ha").Replace("ha1", "ha");

    /// <summary>A capital after a small letter begins a word, as in <c>BurnBndAc</c>.</summary>
    [GeneratedRegex(@"[\p{L}\p{N}]((?<!\p{Ll})\p{Lu}|[\p{L}\p{N}-[\p{Lu}]])*")]
    private static partial Regex Word();

    [GeneratedRegex("^(ac|kg|g|lbs?|m2|tc|mgc)$|acre|carbon|gm2")]
    private static partial Regex BiomassHint();

    [GeneratedRegex("^([km]ha|ac|(sq)?(mi|ft|km)2?|miles?|feet|m2)$|acre|km2|sqkm")]
    private static partial Regex AreaHint();
}
