namespace StreamCarbon.Ingest.Decoding;

/// <summary>Bounds far above real use, so that no one message can stall the stream.</summary>
internal static class MessageLimits
{
    /// <summary>The newest version of the record format, which a message may state as <c>format_version</c>.</summary>
    public const int FormatVersion = 1;

    public const int MaxBytes = 8 << 20;
    public const int MaxDepth = 32;
    public const int MaxVertices = 200_000;
    public const int MaxSelfIntersections = 2_000;
    public const int MaxIdLength = 512;
    public const int MaxLayers = 1_000;
    public const int MaxLayerNameLength = 128;

    /// <summary>The surface of the Earth.</summary>
    public const double MaxAreaHa = 5.1e10;
}
