using System.Globalization;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Stocks;

/// <summary>From above-ground biomass to the carbon in shoots and roots.</summary>
public sealed class LiveCarbon
{
    private readonly CarbonSettings settings;
    private readonly Dictionary<double, RootRule[]> rootsByBiome = [];

    public LiveCarbon(CarbonSettings settings, AllometryTable allometries)
    {
        this.settings = settings;
        IEnumerable<string> withRoots = allometries.All.Where(known => known.Roots.Length > 0).Select(known => known.Name);
        foreach (string entry in settings.BiomeRoots)
        {
            InputException Wrong(string cause) => new($"carbon.biome_roots, \"{entry}\": {cause}.");

            if (entry.Split('=', StringSplitOptions.TrimEntries) is not [string code, string name]
                || !int.TryParse(code, CultureInfo.InvariantCulture, out int biome))
            {
                throw Wrong("write it as CODE=ALLOMETRY");
            }

            RootRule[] rules = allometries.Find(name)?.Roots is [_, ..] found
                ? found
                : throw Wrong($"use an allometry with a root rule: {string.Join(", ", withRoots)}");
            if (!rootsByBiome.TryAdd(biome, rules))
            {
                throw Wrong("that biome already has a rule");
            }
        }
    }

    /// <summary>By the biome's root-to-shoot rule, or else by that for any vegetation (Mokany et al. 2006).</summary>
    /// <param name="biome">NaN if it is not known.</param>
    internal double BelowGroundMgHa(double agbMgHa, double biome)
    {
        foreach (RootRule rule in double.IsNaN(biome) ? [] : rootsByBiome.GetValueOrDefault(biome, []))
        {
            if (agbMgHa < rule.BelowMgHa)
            {
                return (rule.Ratio * agbMgHa) + rule.PlusMgHa;
            }
        }

        return settings.RootCoefficient * Math.Pow(agbMgHa, settings.RootExponent);
    }

    /// <summary>A total that already holds the roots is only divided by the root rule, and nothing is added to it.</summary>
    internal (double AgbMgHa, double BgbMgHa) BiomassOf(in MappedCell cell)
    {
        double agbMgHa = cell.IncludesRoots ? AboveGroundPart(cell.AgbMgHa, cell.Biome) : cell.AgbMgHa;
        return (agbMgHa, cell.IncludesRoots ? cell.AgbMgHa - agbMgHa : BelowGroundMgHa(agbMgHa, cell.Biome));
    }

    /// <summary>The carbon in live biomass (Xu et al. 2021, Eq. 7).</summary>
    internal double DensityMgcHa(double agbMgHa, double bgbMgHa) => (agbMgHa + bgbMgHa) * settings.CarbonFraction;

    /// <summary>
    /// What an error in biomass is multiplied by. A ratio and not a slope, because the rules have steps and are steep at zero.
    /// </summary>
    internal double CarbonPerAgb(CellYear cell)
    {
        double agb = Math.Max(cell.Mapped.IncludesRoots ? cell.Stock.AgbMgHa : cell.Mapped.AgbMgHa, 1);
        double bgb = cell.Stock.AgbMgHa == agb ? cell.Stock.BgbMgHa : BelowGroundMgHa(agb, cell.Mapped.Biome);
        return DensityMgcHa(agb, bgb) / agb;
    }

    /// <summary>The ratio of roots to shoots changes so slowly with biomass that a few steps settle it.</summary>
    private double AboveGroundPart(double totalMgHa, double biome)
    {
        double agbMgHa = totalMgHa;
        for (int step = 0; step < 6 && agbMgHa > 0; step++)
        {
            agbMgHa = totalMgHa * agbMgHa / (agbMgHa + BelowGroundMgHa(agbMgHa, biome));
        }

        return agbMgHa;
    }
}
