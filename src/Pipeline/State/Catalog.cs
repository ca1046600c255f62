using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;
using StreamCarbon.Pipeline.Provinces;

namespace StreamCarbon.Pipeline.State;

/// <summary>Questions about the whole project, answered without reading any tile's records.</summary>
internal static class Catalog
{
    /// <summary>The units that hold live records.</summary>
    public static IEnumerable<Unit> Units(this StateView view) =>
        view.Scan(Keys.Of(Space.Catalog)).Select(entry => Keys.UnitOfCatalog(entry.Key));

    /// <summary>Of the project's own grid, once each.</summary>
    public static IEnumerable<Tile> ProjectTiles(this IEnumerable<Unit> units) =>
        units.Where(unit => unit.Subject is not (Subject.LandUse or Subject.Inventory)).Select(unit => unit.Tile).Distinct();

    public static IEnumerable<RejectPage> RejectPages(this StateView view) =>
        view.Scan(Keys.Of(Space.Reject)).Select(entry => PageOf(entry.Key)).Distinct();

    /// <summary>The last year of the tables.</summary>
    public static int LastYear(this StateView view, YearSettings years) => years.OpenEnded
        ? Math.Max(years.FirstYear, view.LastKey(Keys.Of(Space.Catalog)) is byte[] key ? Keys.UnitOfCatalog(key).Year : 0)
        : years.LastYear;

    /// <summary>Those that any cell has.</summary>
    public static IEnumerable<Layer> Layers(this StateView view) =>
        (from entry in view.Scan(Keys.Of(Space.Catalog))
         let unit = Keys.UnitOfCatalog(entry.Key)
         where unit.Subject == Subject.Covariates
         from name in SheetSummary.FromBytes(entry.Value).Layers
         select new Layer(name, IsAnnual: unit.Year != Unit.Static)).Distinct();

    public static IEnumerable<int> YearsWith(this StateView view, string layer) =>
        from entry in view.Scan(Keys.Of(Space.Catalog))
        let unit = Keys.UnitOfCatalog(entry.Key)
        where unit.Subject == Subject.Covariates && SheetSummary.FromBytes(entry.Value).Layers.Contains(layer)
        select unit.Year;

    /// <summary>What the settings' kind of model learns from.</summary>
    public static SampleSet Samples(this StateView view, Settings settings)
    {
        if (settings.Model.Kind == ModelKind.Ndvi)
        {
            InventoryRecord[] inventory = settings.Ndvi.Coefficients == NdviCoefficients.Published ? [] : view.Inventory();
            return new ProvinceSet(ProvinceReader.Match(view, settings, inventory), view.Layers(), settings);
        }

        IEnumerable<Layer> layers = view.Layers().Where(layer => !settings.Model.IgnoredLayers.Contains(layer.Name));
        IEnumerable<LabelledCells> parts =
            view.Scan(Keys.Of(Space.LabelledCells)).Select(entry => BinaryArrays.FromBytes(entry.Value, LabelledCells.Read));
        return new TrainingSet(parts, LayerSet.Of(layers, settings.GapFilling));
    }

    /// <summary>By year, and then in an order that does not depend on when they came.</summary>
    public static InventoryRecord[] Inventory(this StateView view) =>
    [
        .. from unit in view.Units()
           where unit.Subject == Subject.Inventory
           from page in new TileRecords(view, unit).Decode(groups: 1, _ => 0, bytes => InventoryCodec.Decode(bytes, unit.Year))
           from record in page.Records
           select record,
    ];

    private static RejectPage PageOf(byte[] key) => new(
        (Topic)Keys.NumberAt(key, 0),
        Keys.NumberAt(key, 1),
        OfRows: Keys.NumberAt(key, 2) == 1,
        ((long)Keys.NumberAt(key, 3) << 32) | (uint)Keys.NumberAt(key, 4));
}
