using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing;

/// <summary>How to turn files into records. Each member is an option of <c>streamcarbon ingest</c>.</summary>
public sealed record ImportOptions(Topic Topic)
{
    /// <summary>The column for each field.</summary>
    public IReadOnlyDictionary<string, string> Map { get; init; } = new Dictionary<string, string>();

    /// <summary>The unit in which the file gives each field.</summary>
    public IReadOnlyDictionary<string, string> Unit { get; init; } = new Dictionary<string, string>();

    /// <summary>Fields that have one value in every row.</summary>
    public IReadOnlyDictionary<string, string> Set { get; init; } = new Dictionary<string, string>();

    public bool SkipBad { get; init; }

    /// <summary>A GeoJSON file of boundaries that the rows of a table refer to.</summary>
    public string? Geometry { get; init; }

    /// <summary>The column that names each row's boundary: <c>COLUMN</c>, or <c>COLUMN=PROPERTY</c>.</summary>
    public string? Join { get; init; }

    public string? Layer { get; init; }

    /// <summary><c>2010</c>, <c>2003-2018</c> for a band a year, or <c>static</c>.</summary>
    public string? Year { get; init; }

    public IReadOnlyList<double> NoData { get; init; } = [];

    public bool Categorical { get; init; }
}
