using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>
/// Predicts the degraded share of a cell from the year's change in its annual layers, for years in which none was observed
/// (Xu et al. 2021, "Degradation in tropical moist and dry forests").
/// </summary>
public sealed class DegradationExtension
{
    private readonly Layer[] layers;
    private readonly int[] observedYears;
    private readonly TestedTrees model;

    private DegradationExtension(Layer[] layers, int[] observedYears, TestedTrees model)
    {
        this.layers = layers;
        this.observedYears = observedYears;
        this.model = model;
    }

    /// <summary>In these, a cell with no record was not degraded.</summary>
    public IReadOnlyList<int> ObservedYears => observedYears;

    public HeldOutYear? HeldOut => model.HeldOut;

    /// <returns>Null if no observed year has annual layers beside those of the year before.</returns>
    internal static DegradationExtension? Train(LayerSet all, IReadOnlyList<MapSample> samples, int[] observedYears, int seed)
    {
        Layer[] layers = Array.FindAll(all.All, layer => layer.IsAnnual);
        var examples =
            from sample in samples
            where observedYears.Contains(sample.Year) && layers.Length > 0
            let changes = Changes(layers, sample.Now, sample.Before, [.. Enumerable.Range(0, sample.Now.Cells)])
            from cell in Enumerable.Range(0, sample.Now.Cells)
            where IsComplete(changes, cell)
            select (sample.Year, Array.ConvertAll(changes, column => column[cell]), sample.DegradedShares[cell]);
        return TestedTrees.Train([.. examples], seed) is TestedTrees model ? new DegradationExtension(layers, observedYears, model) : null;
    }

    internal static DegradationExtension Read(BinaryReader reader) =>
        new(reader.ReadList(() => Layer.Read(reader)), reader.ReadArray<int>(), TestedTrees.Read(reader));

    internal void Write(BinaryWriter writer)
    {
        writer.WriteList(layers, layer => layer.Write(writer));
        writer.WriteArray(observedYears);
        model.Write(writer);
    }

    /// <returns>
    /// NaN for a cell that lacks a layer in either year. A filled value would invent the very change that is asked about.
    /// </returns>
    internal float[] Predict(Covariates now, Covariates before, int[] cells)
    {
        float[][] changes = Changes(layers, now, before, cells);
        return
        [
            .. cells.Select((_, row) => IsComplete(changes, row) ? (float)Math.Clamp(model.Trees.Predict(changes, row), 0, 1) : float.NaN),
        ];
    }

    private static bool IsComplete(float[][] changes, int row) => Array.TrueForAll(changes, column => !float.IsNaN(column[row]));

    private static float[][] Changes(Layer[] layers, Covariates now, Covariates before, int[] cells) =>
        Array.ConvertAll(
            layers, layer => now.Column(layer, cells).Zip(before.Column(layer, cells), (later, earlier) => later - earlier).ToArray());
}
