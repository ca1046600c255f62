using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>The static and annual covariates of some cells in one year: an array a layer, in which NaN is missing.</summary>
public sealed class Covariates(int cells, IReadOnlyDictionary<Layer, double[]> planes)
{
    public int Cells => cells;

    public static Covariates Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadList(() => (Layer.Read(reader), reader.ReadArray<double>())).ToDictionary());

    public void Write(BinaryWriter writer)
    {
        writer.Write(cells);
        writer.WriteList(planes, plane =>
        {
            plane.Key.Write(writer);
            writer.WriteArray(plane.Value);
        });
    }

    public Covariates Select(int[] indexes) =>
        new(indexes.Length, planes.ToDictionary(plane => plane.Key, plane => Array.ConvertAll(indexes, index => plane.Value[index])));

    /// <summary>
    /// The cells that a model on these layers can map: those with every annual layer, or, if there is none, with any static one.
    /// </summary>
    internal int[] Mappable(IReadOnlyList<Layer> layers)
    {
        double[]?[] annual = [.. layers.Where(layer => layer.IsAnnual).Select(PlaneOf)];
        double[]?[] all = [.. layers.Select(PlaneOf)];
        return
        [
            .. Enumerable.Range(0, cells).Where(cell => annual.Length > 0
                ? annual.All(plane => Has(plane, cell))
                : all.Any(plane => Has(plane, cell))),
        ];
    }

    internal float[] Column(Layer layer, int[] indexes)
    {
        double[]? plane = PlaneOf(layer);
        return Array.ConvertAll(indexes, index => plane is null ? float.NaN : (float)plane[index]);
    }

    /// <summary>A cell's value of the year, else its static one, else NaN.</summary>
    internal double Value(string name, int cell)
    {
        double[]? annual = PlaneOf(new Layer(name, IsAnnual: true));
        return (Has(annual, cell) ? annual : PlaneOf(new Layer(name, IsAnnual: false)))?[cell] ?? double.NaN;
    }

    private static bool Has(double[]? plane, int cell) => plane is not null && !double.IsNaN(plane[cell]);

    private double[]? PlaneOf(Layer layer) => planes.GetValueOrDefault(layer);
}
