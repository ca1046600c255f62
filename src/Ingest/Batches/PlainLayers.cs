using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches.Columns;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Batches;

/// <summary>
/// Checks a batch's <c>values</c> a layer at a time. A row is plain if it sets at least one layer, withdraws none, and has every
/// value in range. Any other row is left to the decoder, which says what is wrong with it, if anything is.
/// </summary>
internal sealed class PlainLayers
{
    private readonly StructColumn values;
    private readonly bool[] isOdd;
    private readonly int[] layersLeftOut;

    private PlainLayers(StructColumn values, int rows)
    {
        this.values = values;
        isOdd = new bool[rows];
        layersLeftOut = new int[rows];
        Columns = new CovariateColumns(
            new Cell[rows],
            new int?[rows],
            new long[rows],
            Array.ConvertAll(values.Members, layer => layer.Name),
            Array.ConvertAll(values.Members, layer => Read(layer.Name, layer.Column)));
    }

    /// <summary>The cells, years and revisions are the caller's to fill in.</summary>
    public CovariateColumns Columns { get; }

    /// <returns>Null unless the column is a struct of numbers with good names.</returns>
    public static PlainLayers? Of(Column? column, int rows) =>
        column is StructColumn { Members.Length: <= MessageLimits.MaxLayers } values
        && values.Members.All(layer => layer.Column is NumberColumn or NullColumn && CovariateDecoder.IsLayerName(layer.Name))
            ? new PlainLayers(values, rows)
            : null;

    public bool IsPlain(int row) => !isOdd[row] && layersLeftOut[row] < Columns.Layers.Length && values.IsPresent(row);

    private double[] Read(string layer, Column column)
    {
        (double min, double max, _) = CovariateDecoder.RangeOf(layer);
        double[] numbers = (column as NumberColumn)?.ToDoubles() ?? new double[isOdd.Length];
        bool hasNulls = column.HasNulls;
        for (int row = 0; row < isOdd.Length; row++)
        {
            if (hasNulls && !column.IsPresent(row))
            {
                numbers[row] = double.NaN;
                layersLeftOut[row]++;
            }
            else if (FieldReader.InRange(numbers[row], min, max) is double number)
            {
                numbers[row] = number;
            }
            else
            {
                isOdd[row] = true;
            }
        }

        return numbers;
    }
}
