using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>An inventory record beside the forest cells of its province. Their NDVI and latitude are weighted by forest area.</summary>
/// <param name="ForestHa">In the cells that have NDVI. If it is zero, the rest means nothing.</param>
/// <param name="InsideHa">Of the province, what lies in the project's tiles that have covariates.</param>
public sealed record MatchedProvince(InventoryRecord Record, double ForestHa, double Ndvi, double Lat, double InsideHa)
{
    /// <summary>One that goes by its code is all inside.</summary>
    public double InsideShare => InsideHa / Record.Shape?.AreaHa() ?? 1;

    /// <summary>A corner of a province cannot stand for its inventory.</summary>
    public bool IsMostlyInside => InsideShare >= 0.5;

    /// <summary>Why it cannot train the equation, or null if it can.</summary>
    public string? Problem(WoodyBiomass kind) => InventoryBiomass.Of(Record, kind) switch
    {
        null when kind == WoodyBiomass.Total => "it has no total biomass: give total_mg_ha or root_mg_m3, or change ndvi.biomass",
        null => "it has no above-stump biomass",
        _ when ForestHa == 0 => "none of its forest has ndvi_total in its years",
        _ when !IsMostlyInside => "most of it lies outside the project",
        _ => Ndvi == 0 || Lat == 0 ? "it has no growing season, or lies on the equator" : null,
    };
}

/// <summary>The provinces that the NDVI equation would be fitted to.</summary>
public sealed class ProvinceSet : SampleSet
{
    /// <param name="provinces">In an order that does not depend on when they came.</param>
    /// <param name="layers">Those that the project has.</param>
    public ProvinceSet(MatchedProvince[] provinces, IEnumerable<Layer> layers, Settings settings)
        : base(LayersOf([.. layers]))
    {
        NdviSettings ndvi = settings.Ndvi;
        MatchedProvince[] usable = Array.FindAll(provinces, province => province.Problem(ndvi.Biomass) is null);
        Waiting = provinces.Length - usable.Length;
        Rows =
            Array.ConvertAll(usable, each => new ProvinceRow(each.Ndvi, each.Lat, InventoryBiomass.Of(each.Record, ndvi.Biomass)!.Value));
        Places = Array.ConvertAll(usable, province => PlaceOf(province.Record));

        // A province is no cell. It takes a number that lies off the grid.
        Digests =
        [
            .. from index in Enumerable.Range(0, usable.Length)
               let row = Rows[index]
               select new SampleDigest(
                   new Cell(-1, (int)Places[index]), usable[index].Record.Year, Digest([row.Ndvi, row.Lat, row.BiomassMgHa])),
        ];
        Problem = NdviDiagnostics.Problem(Rows, ndvi.MinProvinces);
    }

    /// <summary>Why the equation cannot be fitted, or null if it can.</summary>
    public string? Problem { get; }

    internal ProvinceRow[] Rows { get; }

    /// <summary>Equal for the inventories of one province.</summary>
    internal ulong[] Places { get; }

    private static LayerSet LayersOf(Layer[] layers) => layers.Contains(NdviMean.Layer)
        ? new(
            [.. Layer.InOrder(layers.Where(layer => layer == NdviMean.Layer || layer.Name == KnownLayers.ForestFraction))],
            [NdviMean.Layer])
        : new([], []);

    private static ulong PlaceOf(InventoryRecord record) => record.Shape is { Bounds: Box box }
        ? Digest([box.West, box.South, box.East, box.North])
        : Digest([record.Code!.Value]);

    private static ulong Digest(double[] values) =>
        values.Aggregate(0UL, (digest, value) => SeededRandom.Derive(digest, BitConverter.DoubleToInt64Bits(value)));
}
