using StreamCarbon.Learning;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Each sample beside what a model that never saw it predicted. It is kept with the model, for <c>validate</c>.</summary>
/// <param name="Sds">Empty if the model gives none.</param>
/// <param name="Importance">For each layer, the rise in mean squared error when it is shuffled. Empty if it is not known.</param>
public sealed record HeldOutSamples(double[] Observed, double[] Predicted, double[] Sds, double[] Importance)
{
    public Scores Scores => Scores.Of(Predicted, Observed);

    internal static HeldOutSamples Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<double>());

    internal void Write(BinaryWriter writer) => Array.ForEach([Observed, Predicted, Sds, Importance], writer.WriteArray);
}
