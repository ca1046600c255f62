using System.Numerics.Tensors;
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
    public int[] WithAnnualValues() => CellsWith(atLeast: 1, of: [.. planes.Keys.Where(layer => layer.IsAnnual)]);

    /// <summary>The cells that a model can map: those with every required layer, or, if it has none, with any static one.</summary>
    internal int[] Mappable(LayerSet layers) =>
        layers.HasAnnual ? CellsWith(layers.Required.Length, layers.Required) : CellsWith(atLeast: 1, layers.All);

    internal float[][] Columns(Layer[] layers, int[] indexes) => Array.ConvertAll(layers, layer => Column(layer, indexes));

    internal IEnumerable<float[]> Rows(Layer[] layers, int[] indexes)
    {
        float[][] columns = Columns(layers, indexes);
        return indexes.Select((_, row) => Array.ConvertAll(columns, column => column[row]));
    }

    internal float[] Column(Layer layer, int[] indexes)
    {
        float[] column = new float[indexes.Length];
        CopyColumn(layer, indexes, column);
        return column;
    }

    /// <param name="indexes">Distinct, and in order.</param>
    internal void CopyColumn(Layer layer, int[] indexes, Span<float> column)
    {
        if (PlaneOf(layer) is not double[] plane)
        {
            column.Fill(float.NaN);
        }
        else if (indexes.Length == plane.Length)
        {
            TensorPrimitives.ConvertTruncating<double, float>(plane, column);
        }
        else
        {
            for (int row = 0; row < indexes.Length; row++)
            {
                column[row] = (float)plane[indexes[row]];
            }
        }
    }

    /// <returns>Empty if there is no layer of that name.</returns>
    internal double[] Values(string name, int[] indexes) =>
        planes.Keys.Any(layer => layer.Name == name) ? Array.ConvertAll(indexes, cell => Value(name, cell)) : [];

    /// <summary>A cell's value of the year, else its static one, else NaN.</summary>
    public double Value(string name, int cell)
    {
        double[]? annual = PlaneOf(new Layer(name, IsAnnual: true));
        return (Has(annual, cell) ? annual : PlaneOf(new Layer(name, IsAnnual: false)))?[cell] ?? double.NaN;
    }

    internal double[]? PlaneOf(Layer layer) => planes.GetValueOrDefault(layer);

    internal int[] WithAnyValue() => CellsWith(atLeast: 1, of: [.. planes.Keys]);

    private static bool Has(double[]? plane, int cell) => plane is not null && !double.IsNaN(plane[cell]);

    private int[] CellsWith(int atLeast, Layer[] of)
    {
        double[][] present = [.. of.Select(PlaneOf).OfType<double[]>()];
        double[][] withGaps = Array.FindAll(present, plane => TensorPrimitives.IsNaNAny<double>(plane));
        int[] counts = [.. Enumerable.Repeat(present.Length, cells)];
        foreach (double[] plane in withGaps)
        {
            for (int cell = 0; cell < counts.Length; cell++)
            {
                counts[cell] -= double.IsNaN(plane[cell]) ? 1 : 0;
            }
        }

        return [.. Enumerable.Range(0, cells).Where(cell => counts[cell] >= atLeast)];
    }
}
