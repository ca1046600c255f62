namespace StreamCarbon.Ingest.Importing;

/// <summary>Where a file can be read, and what to call it. They differ for a copy of standard input.</summary>
public readonly record struct NamedPath(string Path, string Name)
{
    public NamedPath(string path)
        : this(path, path)
    {
    }

    /// <summary>Its path within a zip archive.</summary>
    public string? Member { get; init; }
}
