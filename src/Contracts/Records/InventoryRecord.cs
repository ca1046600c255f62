using System.Globalization;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Records;

/// <summary>Stem wood, and the factors that turn a cubic metre of it into biomass.</summary>
/// <param name="RootMgM3">Null if the roots are not known.</param>
/// <param name="ConiferShare">Of the forest. Null takes the conifers' share of the biomass.</param>
public sealed record WoodVolumes(
    double ConiferM3, double BroadleafM3, double ConiferMgM3, double BroadleafMgM3, double? RootMgM3, double? ConiferShare);

/// <summary>A province's forest in one year. Biomass is for each hectare of forest.</summary>
/// <param name="Province">Its name, or with no shape its code in the layer <c>province</c>.</param>
public sealed record InventoryRecord(int Year, string Province, Shape? Shape) : Observation(Year)
{
    /// <summary>The inventory that it belongs to, such as its country's.</summary>
    public string Group { get; init; } = "";

    public double? ForestAreaHa { get; init; }

    public double? TotalMgHa { get; init; }

    public double? AboveStumpMgHa { get; init; }

    public WoodVolumes? Volumes { get; init; }

    /// <summary>Null if its name is no number.</summary>
    public double? Code => double.TryParse(Province, CultureInfo.InvariantCulture, out double code) && double.IsFinite(code) ? code : null;

    public bool MayBeIn(Region region) => Shape is null || region.Clip(region.Grid.Cover(Shape.Bounds)).Any();
}

/// <summary>A row of the table that the NDVI equation is fitted to.</summary>
/// <param name="Group">Empty if there is none, like the period.</param>
public sealed record ProvinceRow(double Ndvi, double Lat, double BiomassMgHa, string Group = "", string Period = "");
