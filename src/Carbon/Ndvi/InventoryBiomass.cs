using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>From an inventory's wood volumes to biomass for each hectare of forest.</summary>
public static class InventoryBiomass
{
    /// <returns>A stated biomass as it is. Null if the record does not give that kind.</returns>
    public static double? Of(InventoryRecord record, WoodyBiomass kind)
    {
        double? aboveStump = record.AboveStumpMgHa ?? (record.Volumes is null ? null : AboveStumpMg(record.Volumes) / record.ForestAreaHa);
        return kind == WoodyBiomass.AboveStump ? aboveStump : record.TotalMgHa ?? aboveStump * (1 + RootRatio(record.Volumes));
    }

    /// <summary>Dong et al. 2003, Eq. 1, before it is divided by the forest's area.</summary>
    private static double AboveStumpMg(WoodVolumes wood) => (wood.ConiferMgM3 * wood.ConiferM3) + (wood.BroadleafMgM3 * wood.BroadleafM3);

    /// <summary>Eq. 2. With the shares of the biomass, the roots come to their factor times the whole volume.</summary>
    private static double? RootRatio(WoodVolumes? wood)
    {
        if (wood is null)
        {
            return null;
        }

        double conifers = wood.ConiferShare ?? wood.ConiferMgM3 * wood.ConiferM3 / AboveStumpMg(wood);
        double m3PerMg = (conifers > 0 ? conifers / wood.ConiferMgM3 : 0) + (conifers < 1 ? (1 - conifers) / wood.BroadleafMgM3 : 0);
        return wood.RootMgM3 * m3PerMg;
    }
}
