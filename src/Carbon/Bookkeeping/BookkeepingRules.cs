using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>What <c>[bookkeeping]</c> and its file amount to.</summary>
public sealed class BookkeepingRules
{
    private readonly Dictionary<double, int> pftByBiome = [];

    public BookkeepingRules(Settings settings, Region project)
    {
        Settings = settings.Bookkeeping;
        Parameters = BookkeepingParameters.In(Settings.ParametersFile);
        Regridder = new Regridder(project, Settings.RegionOver(project));
        (StartYear, FirstYear) = (Settings.YearsOf(settings.Years).FirstYear, settings.Years.FirstYear);

        int NumberOf(string pft, string key) => Parameters.NumberOf(pft)
            ?? throw new InputException($"bookkeeping.{key}: there are no parameters for the PFT \"{pft}\", only for {Parameters.Names}.");
        DefaultPft = Settings.DefaultPft.Length > 0 ? NumberOf(Settings.DefaultPft, "default_pft") : null;
        foreach (string[] pair in Settings.BiomePfts.Select(entry => entry.Split('=', StringSplitOptions.TrimEntries)))
        {
            if (!int.TryParse(pair[0], CultureInfo.InvariantCulture, out int biome)
                || !pftByBiome.TryAdd(biome, NumberOf(pair[1], "biome_pfts")))
            {
                throw new InputException($"bookkeeping.biome_pfts: \"{pair[0]}\" is not a whole number, or is given twice.");
            }
        }
    }

    public BookkeepingSettings Settings { get; }

    public BookkeepingParameters Parameters { get; }

    public Regridder Regridder { get; }

    public Region Region => Regridder.Books;

    /// <summary>Of the spin-up.</summary>
    public int StartYear { get; }

    /// <summary>Of the tables.</summary>
    public int FirstYear { get; }

    internal int? DefaultPft { get; }

    internal int? PftOfBiome(double code) => pftByBiome.TryGetValue(code, out int pft) ? pft : null;
}
