using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Learning.Spatial;

namespace StreamCarbon.Carbon.Accounts;

public enum SourceKind
{
    /// <summary>The closing year's value less the opening year's.</summary>
    Change,
    Opening,
    Closing,
    Static,
}

/// <summary>A value that a cell has for the whole period, from which its change in carbon may be predicted.</summary>
/// <param name="IsTextured">If so, a cell needs its eight neighbours' values too.</param>
public readonly record struct ChangeSource(string Layer, SourceKind Kind, bool IsCategorical, bool IsTextured)
{
    public string Name => Kind == SourceKind.Static ? Layer : $"{Layer}_{Kind.ToString().ToLowerInvariant()}";

    /// <summary>How many numbers it takes in a cell's row.</summary>
    internal int Width => IsTextured ? Texture.WindowPixels : 1;

    /// <summary>Those that a project's layers give, in a fixed order.</summary>
    /// <param name="opening">The static layers, and the annual ones of the opening year.</param>
    /// <param name="closing">The annual layers of the closing year.</param>
    public static ChangeSource[] Of(IEnumerable<Layer> opening, IEnumerable<Layer> closing, Settings settings)
    {
        AccountSettings accounts = settings.Accounts;
        HashSet<Layer> atBothEnds = [.. closing];
        SourceKind[] KindsOf(Layer layer, bool isCategorical) =>
            !layer.IsAnnual ? [SourceKind.Static]
            : !atBothEnds.Contains(layer) ? isCategorical || layer.Name == accounts.OpeningLayer ? [SourceKind.Opening] : []
            : isCategorical ? [SourceKind.Opening, SourceKind.Closing]
            : layer.Name == accounts.OpeningLayer ? [SourceKind.Change, SourceKind.Opening]
            : [SourceKind.Change];
        bool IsTextured(string layer, SourceKind kind) => kind == SourceKind.Change
            ? accounts.TextureLayers.Contains("*") || accounts.TextureLayers.Contains(layer)
            : kind == SourceKind.Static && accounts.TextureLayers.Contains(layer);
        return
        [
            .. from layer in Biomass.Layer.InOrder(opening.Distinct())
               where !accounts.IgnoredLayers.Contains(layer.Name) && layer.Name != accounts.OpeningSdLayer
               let isCategorical = settings.Model.CategoricalLayers.Contains(layer.Name)
               from kind in KindsOf(layer, isCategorical)
               orderby kind
               select new ChangeSource(layer.Name, kind, isCategorical, !isCategorical && IsTextured(layer.Name, kind)),
        ];
    }

    internal static ChangeSource Read(BinaryReader reader) =>
        new(reader.ReadString(), (SourceKind)reader.ReadInt32(), reader.ReadBoolean(), reader.ReadBoolean());

    internal void Write(BinaryWriter writer)
    {
        writer.Write(Layer);
        writer.Write((int)Kind);
        writer.Write(IsCategorical);
        writer.Write(IsTextured);
    }
}
