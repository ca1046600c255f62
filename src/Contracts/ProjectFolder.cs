namespace StreamCarbon.Contracts;

/// <summary>Where each part of a project lives.</summary>
public sealed class ProjectFolder(string path)
{
    public string Root { get; } = Path.GetFullPath(path);

    public string SettingsFile => Path.Combine(Root, "streamcarbon.toml");

    /// <summary>The embedded topics. Without Kafka, this is the only copy of the records.</summary>
    public string Log => Path.Combine(Root, "log");

    /// <summary>Derived from the topics, and rebuilt from them if deleted.</summary>
    public string State => Path.Combine(Root, "state");

    public string Report => Path.Combine(Root, "report.html");

    public string Out => Path.Combine(Root, "out");

    /// <summary>Held by the one process that may write <see cref="State"/> and <see cref="Out"/>.</summary>
    public string WriterLock => Path.Combine(Root, ".writer.lock");
}
