using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Infers a missing annual layer from the static and the required ones (Xu et al. 2021, "Satellite data processing").</summary>
/// <remarks>One filled layer is never a predictor of another, because layers from one sensor go missing together.</remarks>
public sealed class GapFiller
{
    private readonly LayerSet layers;
    private readonly (int Feature, TestedTrees Model)[] fillers;

    private GapFiller(LayerSet layers, (int Feature, TestedTrees Model)[] fillers)
    {
        this.layers = layers;
        this.fillers = fillers;
    }

    public IEnumerable<(string Layer, HeldOutYear? HeldOut)> Tests =>
        fillers.Select(filler => (layers.All[filler.Feature].Name, filler.Model.HeldOut));

    /// <summary>A layer that the sample never has beside the required ones is left unfilled, and the forest meets it as missing.</summary>
    internal static GapFiller Train(LayerSet layers, IReadOnlyList<MapSample> samples, int seed, CancellationToken cancellation)
    {
        (int Year, float[] Values)[] rows =
        [
            .. from sample in samples
               from values in sample.Now.Rows(layers.All, sample.Now.Mappable(layers))
               select (sample.Year, values),
        ];
        var fillers = new List<(int, TestedTrees)>();
        foreach (int feature in Enumerable.Range(0, layers.All.Length).Where(feature => !IsPredictor(layers, feature)))
        {
            cancellation.ThrowIfCancellationRequested();
            var examples = rows.Where(row => !float.IsNaN(row.Values[feature]))
                .Select(row => (row.Year, Predictors(layers, row.Values), (double)row.Values[feature]));
            if (TestedTrees.Train([.. examples], seed) is TestedTrees model)
            {
                fillers.Add((feature, model));
            }
        }

        return new GapFiller(layers, [.. fillers]);
    }

    internal static GapFiller Read(BinaryReader reader) =>
        new(LayerSet.Read(reader), reader.ReadList(() => (reader.ReadInt32(), TestedTrees.Read(reader))));

    internal void Write(BinaryWriter writer)
    {
        layers.Write(writer);
        writer.WriteList(fillers, filler =>
        {
            writer.Write(filler.Feature);
            filler.Model.Write(writer);
        });
    }

    /// <summary>Fills the model's feature columns in place.</summary>
    /// <returns>Which rows had a gap.</returns>
    internal bool[] Fill(float[][] columns)
    {
        float[][] predictors = Predictors(layers, columns);
        bool[] filled = new bool[columns[0].Length];
        foreach ((int feature, TestedTrees model) in fillers)
        {
            foreach (int row in Enumerable.Range(0, filled.Length).Where(row => float.IsNaN(columns[feature][row])))
            {
                columns[feature][row] = (float)model.Trees.Predict(predictors, row);
                filled[row] = true;
            }
        }

        return filled;
    }

    private static bool IsPredictor(LayerSet layers, int feature) =>
        !layers.All[feature].IsAnnual || layers.Required.Contains(layers.All[feature]);

    private static T[] Predictors<T>(LayerSet layers, T[] features) => [.. features.Where((_, feature) => IsPredictor(layers, feature))];
}
