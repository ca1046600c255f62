using System.Text;
using StreamCarbon.Contracts.Configuration;
using Tomlyn.Model;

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

    public static AllometryTable BuiltIn { get; } = new(Parse(BuiltInText(), "the built-in allometries"));

    public IEnumerable<Allometry> All => entries.Values;

    public static AllometryTable For(Settings settings) => settings.AllometryFile.IsSet
        ? new([.. Parse(settings.AllometryFile.Text, settings.AllometryFile.Path), .. BuiltIn.All])
        : BuiltIn;

    public Allometry? Find(string name) => entries.GetValueOrDefault(name);

    private static string BuiltInText()
    {
        using var reader = new StreamReader(typeof(AllometryTable).Assembly.GetManifestResourceStream("allometries.toml")!, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    private static Allometry[] Parse(string toml, string source) =>
        [.. SettingsReader.ParseToml(toml, source).Select(entry => Read(entry.Key, new Section($"{source}, {entry.Key}", entry.Value)))];

    private static Allometry Read(string name, Section entry)
    {
        entry.Allow("source", "height", "radar", "gedi", "roots", "max_mg_ha");
        RootRule[] roots = [.. entry.List("roots").Select(ReadRoots)];
        bool ascend = roots.Zip(roots.Skip(1)).All(pair => pair.First.BelowMgHa < pair.Second.BelowMgHa);
        return ascend && roots is [] or [.., { BelowMgHa: double.PositiveInfinity }]
            ? new Allometry(
                name,
                entry.Required("source").Text(),
                entry.Inner("height") is Section height ? ReadCurve(height.Allow("a", "b", "wood_density_g_cm3")) : null,
                entry.Inner("radar") is Section radar ? ReadCurve(radar.Allow("a", "b", "exponential")) : null,
                entry.Inner("gedi") is Section gedi ? ReadGedi(gedi) : null,
                roots,
                entry["max_mg_ha"]?.Number(0, MaxAgbMgHa) ?? MaxAgbMgHa)
            : throw entry.Wrong("each below_mg_ha must be above the one before, and the last rule of roots must have none");
    }

    private static Curve ReadCurve(Section curve) => new(
        curve.Required("a").Number(1e-9, 1e9),
        curve.Required("b").Number(1e-9, 1000),
        curve["exponential"]?.Boolean() ?? false,
        curve["wood_density_g_cm3"]?.Number(0.05, 1.5));

    private static GediModel ReadGedi(Section gedi)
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

    private static RootRule ReadRoots(Section rule) => new(
        rule.Allow("below_mg_ha", "ratio", "plus_mg_ha")["below_mg_ha"]?.Number(0, MaxAgbMgHa) ?? double.PositiveInfinity,
        rule.Required("ratio").Number(0, 100),
        rule["plus_mg_ha"]?.Number(0, MaxAgbMgHa) ?? 0);

    /// <summary>A TOML table that knows where it stands, for errors.</summary>
    private sealed class Section(string place, object value)
    {
        private TomlTable Table => value as TomlTable ?? throw Wrong("this must be a table");

        public SettingValue? this[string key] =>
            Table.TryGetValue(key, out object? found) ? new SettingValue($"{place}.{key}", found) : null;

        public SettingValue Required(string key) => this[key] ?? throw Wrong($"{key} is missing");

        public Section? Inner(string key) => Table.TryGetValue(key, out object? found) ? new Section($"{place}.{key}", found) : null;

        public IEnumerable<Section> List(string key) => !Table.TryGetValue(key, out object? found) ? []
            : found is IEnumerable<object> items ? items.Select(item => new Section($"{place}.{key}", item))
            : throw Wrong($"{key} must be a list of tables");

        public Section Allow(params string[] keys) =>
            Table.Keys.Except(keys).FirstOrDefault() is string unknown
                ? throw Wrong($"unknown key {unknown}. It takes {string.Join(", ", keys)}")
                : this;

        public InputException Wrong(string cause) => new($"{place}: {cause}.");
    }
}
