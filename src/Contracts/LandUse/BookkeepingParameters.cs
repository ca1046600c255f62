using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Contracts.LandUse;

/// <summary>The bookkeeping model's parameters: the built-in file, or a project's own in its place.</summary>
public sealed class BookkeepingParameters
{
    private static readonly string[] Products = ["short", "medium", "long"];

    private readonly Dictionary<string, int> numbers;

    private BookkeepingParameters(string toml, string source)
    {
        TomlSection file = new TomlSection(source, SettingsReader.ParseToml(toml, source))
            .Allow("tau_per_year", "cultivation_soil_loss", "product_years", "pasture", "crop", "pft");
        TauPerYear = file.Required("tau_per_year").Number(0.01, 100);
        ProductYears = Array.ConvertAll(Products, name => Years(file.RequiredInner("product_years").Allow(Products), name));
        TomlSection pfts = file.RequiredInner("pft");
        Pfts = [.. pfts.Keys.Order(StringComparer.Ordinal).Select(name => ReadPft(name, pfts.RequiredInner(name), file))];
        numbers = Pfts.Index().ToDictionary(pft => pft.Item.Name, pft => pft.Index);
    }

    public static string BuiltInText { get; } = TomlSection.BuiltIn("bookkeeping.toml");

    public static BookkeepingParameters BuiltIn { get; } = new(BuiltInText, "the built-in parameters");

    /// <summary>Turns a linear time into the time constant of an exponential.</summary>
    public double TauPerYear { get; }

    public double[] ProductYears { get; }

    /// <summary>In the order of their names, which gives them their numbers.</summary>
    public IReadOnlyList<Pft> Pfts { get; }

    public string Names => string.Join(", ", Pfts.Select(pft => pft.Name));

    public static BookkeepingParameters In(NamedFile file) => file.IsSet ? new(file.Text, file.Path) : BuiltIn;

    public int? NumberOf(string pft) => numbers.TryGetValue(pft, out int number) ? number : null;

    private static double Years(TomlSection table, string key) => table.Required(key).Number(0.01, 10_000);

    private static double Density(TomlSection table, string key) => table.Required(key).Number(0, 5000);

    private static Pft ReadPft(string name, TomlSection pft, TomlSection file)
    {
        pft.Allow(
            "woody", "vegetation_mgc_ha", "soil_mgc_ha", "years", "secondary_share", "soil_years", "slash_share", "slash_years",
            "products");
        TomlSection pasture = file.RequiredInner("pasture").Allow("vegetation_mgc_ha", "years");
        TomlSection crop = file.RequiredInner("crop").Allow("vegetation_mgc_ha", "years");
        double[] products = Array.ConvertAll(Products, key => pft.RequiredInner("products").Allow(Products).Required(key).Number(0, 1));
        if (!LandUseNames.IsOne(products.Sum()))
        {
            throw pft.Wrong(FormattableString.Invariant($"the shares of products sum to {products.Sum():G6}, and not to 1"));
        }

        (double primary, double soil) = (Density(pft, "vegetation_mgc_ha"), Density(pft, "soil_mgc_ha"));
        double secondary = primary * pft.Required("secondary_share").Number(0.01, 1);
        return new Pft(
            name,
            pft.Required("woody").Boolean(),
            [primary, secondary, Density(pasture, "vegetation_mgc_ha"), Density(crop, "vegetation_mgc_ha")],
            [soil, soil, soil, soil * (1 - file.Required("cultivation_soil_loss").Number(0, 1))],
            [Years(pft, "years"), Years(pft, "years"), Years(pasture, "years"), Years(crop, "years")],
            Years(pft, "soil_years"),
            pft.Required("slash_share").Number(0, 1),
            Years(pft, "slash_years"),
            Array.ConvertAll(products, share => share / products.Sum()));
    }
}
