using System.Text;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>A file that a setting names. Its content is part of the settings, and its place on disk is not.</summary>
/// <param name="Extension">Of the form in which its content is kept.</param>
/// <param name="Path">As written, relative to the settings file. Empty if there is none.</param>
public sealed record NamedFile(string Extension, string Path = "")
{
    private byte[]? content;
    private string? hash;

    public bool IsSet => Path.Length > 0;

    public bool NeedsReading => IsSet && content is null;

    public byte[] Content => content ?? throw new InvalidOperationException($"{Path} has not been read.");

    public string Text => new StreamReader(new MemoryStream(Content), Encoding.UTF8, detectEncodingFromByteOrderMarks: true).ReadToEnd();

    /// <summary>Its name in a project's history, and in a replay.</summary>
    public string ArchivedName => IsSet ? $"{hash ?? ContentHash.Of(Content)}{Extension}" : "";

    public NamedFile At(string path) => new(Extension, path);

    public NamedFile Holding(byte[] bytes) => new(Extension, Path) { content = bytes, hash = ContentHash.Of(bytes) };
}
