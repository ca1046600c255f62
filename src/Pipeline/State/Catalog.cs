using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Pipeline.State;

/// <summary>Questions about the whole project, answered without reading any tile's records.</summary>
internal static class Catalog
{
    /// <summary>The units that hold live records.</summary>
    public static IEnumerable<Unit> Units(this StateView view) =>
        view.Scan(Keys.Of(Space.Catalog)).Select(entry => Keys.UnitOfCatalog(entry.Key));

    /// <summary>Of the project's own grid, once each.</summary>
    public static IEnumerable<Tile> ProjectTiles(this IEnumerable<Unit> units) =>
        units.Where(unit => unit.Subject != Subject.LandUse).Select(unit => unit.Tile).Distinct();

    public static IEnumerable<RejectPage> RejectPages(this StateView view) =>
        view.Scan(Keys.Of(Space.Reject)).Select(entry => PageOf(entry.Key)).Distinct();

    /// <summary>The last year of the tables.</summary>
    public static int LastYear(this StateView view, YearSettings years) => years.OpenEnded
        ? Math.Max(years.FirstYear, view.LastKey(Keys.Of(Space.Catalog)) is byte[] key ? Keys.UnitOfCatalog(key).Year : 0)
        : years.LastYear;

    public static TrainingSet TrainingSet(this StateView view, Settings settings)
    {
        IEnumerable<Layer> layers =
            from entry in view.Scan(Keys.Of(Space.Catalog))
            let unit = Keys.UnitOfCatalog(entry.Key)
            where unit.Subject == Subject.Covariates
            from name in SheetSummary.FromBytes(entry.Value).Layers.Except(settings.Model.IgnoredLayers)
            select new Layer(name, IsAnnual: unit.Year != Unit.Static);
        IEnumerable<LabelledCells> parts =
            view.Scan(Keys.Of(Space.LabelledCells)).Select(entry => BinaryArrays.FromBytes(entry.Value, LabelledCells.Read));
        return new TrainingSet(parts, LayerSet.Of(layers.Distinct(), settings.GapFilling));
    }

    private static RejectPage PageOf(byte[] key) => new(
        (Topic)Keys.NumberAt(key, 0),
        Keys.NumberAt(key, 1),
        OfRows: Keys.NumberAt(key, 2) == 1,
        ((long)Keys.NumberAt(key, 3) << 32) | (uint)Keys.NumberAt(key, 4));
}
