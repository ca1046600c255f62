namespace StreamCarbon.Carbon.Biomass;

/// <summary>A covariate. A name given both with and without years makes two layers.</summary>
public readonly record struct Layer(string Name, bool IsAnnual)
{
    /// <summary>The one order of layers, whatever the locale.</summary>
    public static IEnumerable<Layer> InOrder(IEnumerable<Layer> layers) =>
        layers.OrderBy(layer => layer.IsAnnual).ThenBy(layer => layer.Name, StringComparer.Ordinal);

    public static Layer Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadBoolean());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.Write(IsAnnual);
    }
}
