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
    public const int MaxBatchRows = 65_536;

    /// <summary>Nested ones and unknown ones included.</summary>
    public const int MaxBatchColumns = 2_000;

    /// <summary>What a batch would roughly take as JSON. Dictionaries and views can repeat one long string in every row.</summary>
    public const int MaxExpandedBytes = 128 << 20;

    /// <summary>The surface of the Earth.</summary>
    public const double MaxAreaHa = 5.1e10;
}
