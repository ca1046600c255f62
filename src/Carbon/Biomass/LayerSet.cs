using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>A model's features, in order.</summary>
/// <param name="Required">The annual layers that a cell and year must have to be mapped.</param>
public sealed record LayerSet(Layer[] All, Layer[] Required)
{
    public bool HasAnnual => Required.Length > 0;

    public static LayerSet Of(IEnumerable<Layer> layers, GapFillingSettings gapFilling)
    {
        Layer[] all = [.. Layer.InOrder(layers)];
        IEnumerable<Layer> required = gapFilling.Enabled
            ? gapFilling.RequiredLayers.Distinct().Select(name => new Layer(name, IsAnnual: true))
            : all.Where(layer => layer.IsAnnual);
        return new LayerSet(all, [.. Layer.InOrder(required)]);
    }

    public static LayerSet Read(BinaryReader reader) =>
        new(reader.ReadList(() => Layer.Read(reader)), reader.ReadList(() => Layer.Read(reader)));

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(All, layer => layer.Write(writer));
        writer.WriteList(Required, layer => layer.Write(writer));
    }
}
