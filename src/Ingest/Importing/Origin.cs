using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing;

/// <summary>The file that a record came from, which is how <c>retract</c> finds it again. It is spelled <c>NAME@DIGEST</c>.</summary>
internal readonly record struct Origin(string Name, string Digest)
{
    public const string Field = "ingested_from";

    public static Origin Of(NamedPath file) => new(Path.GetFileName(file.Name), InputFile.DigestOf(ShapefileParts.With(file.Path)));

    public static Origin Parse(string text) => text.LastIndexOf('@') is >= 0 and int at ? new(text[..at], text[(at + 1)..]) : new(text, "");

    public override string ToString() => $"{Name}@{Digest}";
}
