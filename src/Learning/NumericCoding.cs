using MathNet.Numerics.Statistics;

namespace StreamCarbon.Learning;

/// <summary>
/// Features for methods that need plain numbers. A quantity is standardised by its mean and sample SD, and is 0 where it is missing.
/// Classes become a column of 0 and 1 each.
/// </summary>
public sealed class NumericCoding
{
    /// <summary>Rarer classes than these have no column.</summary>
    private const int MaxClasses = 40;

    private readonly Coded[] coded;

    private NumericCoding(Coded[] coded) => this.coded = coded;

    /// <summary>The feature that each column comes from.</summary>
    public IEnumerable<int> Features => coded.Select(column => column.Feature);

    public static NumericCoding Fit(IReadOnlyList<Feature> features) =>
        new([.. features.SelectMany((feature, index) => feature.IsCategorical ? OfClasses(feature, index) : [OfQuantity(feature, index)])]);

    public static NumericCoding Read(BinaryReader reader) => new(reader.ReadArray<Coded>());

    public void Write(BinaryWriter writer) => writer.WriteArray(coded);

    /// <summary>The same columns, each multiplied by its feature's weight, and without those whose weight is zero.</summary>
    public NumericCoding Weighted(IReadOnlyList<double> weights) => new(
    [
        .. from column in coded
           let scale = (float)(column.Scale * weights[column.Feature])
           where scale > 0
           orderby weights[column.Feature] descending
           select column with { Scale = scale },
    ]);

    public float[][] Apply(IReadOnlyList<float[]> columns) => Array.ConvertAll(coded, column => column.Apply(columns[column.Feature]));

    private static Coded OfQuantity(Feature feature, int index)
    {
        (double mean, double sd) = feature.Values.Where(float.IsFinite).Select(value => (double)value).MeanStandardDeviation();
        return sd > 0 ? new Coded(index, IsClass: 0, (float)mean, (float)(1 / sd)) : new Coded(index, IsClass: 0, Centre: 0, Scale: 0);
    }

    private static IEnumerable<Coded> OfClasses(Feature feature, int index) => feature.Values.Where(float.IsFinite)
        .CountBy(value => value)
        .OrderBy(count => (-count.Value, count.Key))
        .Take(MaxClasses)
        .Select(count => new Coded(index, IsClass: 1, count.Key, Scale: 1))
        .DefaultIfEmpty(new Coded(index, IsClass: 0, Centre: 0, Scale: 0));

    /// <param name="IsClass">A whole number, so that the stored bytes have no padding.</param>
    /// <param name="Centre">The mean, or the class.</param>
    private readonly record struct Coded(int Feature, int IsClass, float Centre, float Scale)
    {
        public float[] Apply(float[] values)
        {
            float[] column = GC.AllocateUninitializedArray<float>(values.Length);
            for (int row = 0; row < column.Length; row++)
            {
                float value = values[row];
                column[row] = IsClass == 1 ? (value == Centre ? Scale : 0) : float.IsNaN(value) ? 0 : (value - Centre) * Scale;
            }

            return column;
        }
    }
}
