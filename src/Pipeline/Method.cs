using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Carbon.Bookkeeping;
using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.References;
using StreamCarbon.Pipeline.Committing;

namespace StreamCarbon.Pipeline;

/// <summary>
/// What the settings and their files amount to. It is made before a run touches anything, so a fault in one changes nothing.
/// </summary>
internal sealed class Method
{
    /// <param name="settings">With their files read.</param>
    public Method(Settings settings)
    {
        Region = settings.Grid.ToRegion();
        Allometries = AllometryTable.For(settings);
        Carbon = new LiveCarbon(settings.Carbon with { CarbonFraction = settings.MappedCarbonFraction }, Allometries);
        Zones = new ZoneMap(Region, ZonesFile.Read(settings.Zones));
        Alerts = new AlertRules(settings.Alerts, Zones);
        Classes = new LandClasses(settings.Accounts);
        BookRegion = settings.Bookkeeping.RegionOver(Region);
        Bookkeeping = settings.Bookkeeping.Enabled ? new BookkeepingRules(settings, Region) : null;
        Intact = settings.Intact.RatesFile.IsSet ? new IntactForest(GrowthRatesFile.Read(settings.Intact), settings.Intact) : null;
    }

    public Region Region { get; }

    public AllometryTable Allometries { get; }

    public LiveCarbon Carbon { get; }

    public ZoneMap Zones { get; }

    public AlertRules Alerts { get; }

    public LandClasses Classes { get; }

    /// <summary>Land use is kept by this grid, whether or not the stage is on.</summary>
    public Region BookRegion { get; }

    public BookkeepingRules? Bookkeeping { get; }

    public IntactForest? Intact { get; }
}
