using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing;

/// <summary>The products that a file cannot always be told to be from its content.</summary>
public enum KnownProduct
{
    Hansen,
    Mcd64A1,
    GediL2A,
    GediL4A,
}

/// <summary>Which GEDI shots to use.</summary>
public sealed record ShotFilters(bool KeepLowQuality = false, bool KeepDegraded = false, double? MinSensitivity = null);

/// <summary>How to turn files into records. Each member is an option of <c>streamcarbon ingest</c>.</summary>
public sealed record ImportOptions(Topic Topic)
{
    /// <summary>The column for each field. An empty name gives the field none.</summary>
    public IReadOnlyDictionary<string, string> Map { get; init; } = new Dictionary<string, string>();

    /// <summary>The unit in which the file gives each field.</summary>
    public IReadOnlyDictionary<string, string> Unit { get; init; } = new Dictionary<string, string>();

    /// <summary>Fields that have one value in every row.</summary>
    public IReadOnlyDictionary<string, string> Set { get; init; } = new Dictionary<string, string>();

    public bool SkipBad { get; init; }

    public TableOptions Table { get; init; } = new();

    /// <summary>A file of boundaries that the rows of a table refer to.</summary>
    public string? Geometry { get; init; }

    /// <summary>The column that names each row's boundary: <c>COLUMN</c>, or <c>COLUMN=PROPERTY</c>.</summary>
    public string? Join { get; init; }

    public string? Layer { get; init; }

    /// <summary><c>2010</c>, <c>2003-2018</c>, or <c>static</c>.</summary>
    public string? Year { get; init; }

    /// <summary>A table of points. Rasters give covariates only to the tiles that hold one.</summary>
    public string? Near { get; init; }

    /// <summary>What a raster's values are multiplied by, beyond any scale that it states.</summary>
    public double? Scale { get; init; }

    public bool Categorical { get; init; }

    /// <summary>The first and last month, which may wrap round the year.</summary>
    public (int First, int Last)? GrowingSeason { get; init; }

    public KnownProduct? Product { get; init; }

    public ShotFilters Shots { get; init; } = new();

    /// <summary>Sends the shots and pixels that lie outside the project's box too.</summary>
    public bool KeepOutside { get; init; }

    public double? MinTreeCoverPct { get; init; }
}
