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

    /// <summary>The cells that have any annual value, in order.</summary>
    public int[] WithAnnualValues() =>
        [.. Enumerable.Range(0, cells).Where(cell => planes.Any(plane => plane.Key.IsAnnual && Has(plane.Value, cell)))];

    /// <summary>The cells that a model can map: those with every required layer, or, if it has none, with any static one.</summary>
    internal int[] Mappable(LayerSet layers)
    {
        double[]?[] required = Array.ConvertAll(layers.Required, PlaneOf);
        double[]?[] all = Array.ConvertAll(layers.All, PlaneOf);
        return
        [
            .. Enumerable.Range(0, cells).Where(cell => layers.HasAnnual
                ? required.All(plane => Has(plane, cell))
                : all.Any(plane => Has(plane, cell))),
        ];
    }

    internal float[][] Columns(Layer[] layers, int[] indexes) => Array.ConvertAll(layers, layer => Column(layer, indexes));

    internal IEnumerable<float[]> Rows(Layer[] layers, int[] indexes)
    {
        float[][] columns = Columns(layers, indexes);
        return indexes.Select((_, row) => Array.ConvertAll(columns, column => column[row]));
    }

    internal float[] Column(Layer layer, int[] indexes)
    {
        double[]? plane = PlaneOf(layer);
        return Array.ConvertAll(indexes, index => plane is null ? float.NaN : (float)plane[index]);
    }

    /// <summary>A cell's value of the year, else its static one, else NaN.</summary>
    public double Value(string name, int cell)
    {
        double[]? annual = PlaneOf(new Layer(name, IsAnnual: true));
        return (Has(annual, cell) ? annual : PlaneOf(new Layer(name, IsAnnual: false)))?[cell] ?? double.NaN;
    }

    private static bool Has(double[]? plane, int cell) => plane is not null && !double.IsNaN(plane[cell]);

    private double[]? PlaneOf(Layer layer) => planes.GetValueOrDefault(layer);
}
