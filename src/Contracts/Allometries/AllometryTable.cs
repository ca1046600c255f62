using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Contracts.Allometries;

/// <summary>The built-in allometries, with a project's own over them.</summary>
public sealed class AllometryTable
{
    /// <summary>The densest stands ever measured hold about half of this.</summary>
    public const double MaxAgbMgHa = 10_000;

    private readonly Dictionary<string, Allometry> entries;

    private AllometryTable(IEnumerable<Allometry> entries) =>
        this.entries = entries.DistinctBy(entry => entry.Name).ToDictionary(entry => entry.Name);

    /// <summary>The percentiles of a waveform's energy whose heights a record may give.</summary>
    public static IReadOnlyList<int> HeightRanks { get; } = [10, 20, 30, 40, 50, 60, 70, 80, 90, 98];

    /// <summary>The field for each of those ranks.</summary>
    public static IReadOnlyList<string> RelativeHeights { get; } = [.. HeightRanks.Select(rank => $"rh{rank}_m")];

    public static AllometryTable BuiltIn { get; } = new(Parse(TomlSection.BuiltIn("allometries.toml"), "the built-in allometries"));

    public IEnumerable<Allometry> All => entries.Values;

    public static AllometryTable For(Settings settings) => settings.AllometryFile.IsSet
        ? new([.. Parse(settings.AllometryFile.Text, settings.AllometryFile.Path), .. BuiltIn.All])
        : BuiltIn;

    public Allometry? Find(string name) => entries.GetValueOrDefault(name);

    private static Allometry[] Parse(string toml, string source) =>
    [
        .. SettingsReader.ParseToml(toml, source).Select(entry => Read(entry.Key, new TomlSection($"{source}, {entry.Key}", entry.Value)))
    ];

    private static Allometry Read(string name, TomlSection entry)
    {
        entry.Allow("source", "height", "radar", "gedi", "roots", "max_mg_ha");
        RootRule[] roots = [.. entry.List("roots").Select(ReadRoots)];
        bool ascend = roots.Zip(roots.Skip(1)).All(pair => pair.First.BelowMgHa < pair.Second.BelowMgHa);
        return ascend && roots is [] or [.., { BelowMgHa: double.PositiveInfinity }]
            ? new Allometry(
                name,
                entry.Required("source").Text(),
                entry.Inner("height") is TomlSection height ? ReadCurve(height.Allow("a", "b", "wood_density_g_cm3")) : null,
                entry.Inner("radar") is TomlSection radar ? ReadCurve(radar.Allow("a", "b", "exponential")) : null,
                entry.Inner("gedi") is TomlSection gedi ? ReadGedi(gedi) : null,
                roots,
                entry["max_mg_ha"]?.Number(0, MaxAgbMgHa) ?? MaxAgbMgHa)
            : throw entry.Wrong("each below_mg_ha must be above the one before, and the last rule of roots must have none");
    }

    private static Curve ReadCurve(TomlSection curve) => new(
        curve.Required("a").Number(1e-9, 1e9),
        curve.Required("b").Number(1e-9, 1000),
        curve["exponential"]?.Boolean() ?? false,
        curve["wood_density_g_cm3"]?.Number(0.05, 1.5));

    private static GediModel ReadGedi(TomlSection gedi)
    {
        gedi.Allow(["correction", "intercept", "offset_m", .. RelativeHeights]);
        (string, double)[] terms =
            [.. RelativeHeights.Where(field => gedi[field] is not null).Select(field => (field, gedi[field]!.Number(-1e6, 1e6)))];
        return new GediModel(
            gedi.Required("correction").Number(0, 100),
            gedi.Required("intercept").Number(-1e6, 1e6),
            gedi.Required("offset_m").Number(0, 1e6),
            terms.Length > 0 ? terms : throw gedi.Wrong("give a weight for at least one height, such as rh98_m"));
    }

    private static RootRule ReadRoots(TomlSection rule) => new(
        rule.Allow("below_mg_ha", "ratio", "plus_mg_ha")["below_mg_ha"]?.Number(0, MaxAgbMgHa) ?? double.PositiveInfinity,
        rule.Required("ratio").Number(0, 100),
        rule["plus_mg_ha"]?.Number(0, MaxAgbMgHa) ?? 0);
}
