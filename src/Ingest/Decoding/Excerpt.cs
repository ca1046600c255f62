namespace StreamCarbon.Ingest.Decoding;

/// <summary>Users' text, cut to fit in an error.</summary>
internal static class Excerpt
{
    private const int Length = 60;
    private const int Names = 40;

    public static string Of(string text) =>
        text.Length <= Length ? text : $"{text[..(char.IsHighSurrogate(text[Length - 1]) ? Length - 1 : Length)]}...";

    public static string List(IEnumerable<string> names) =>
        string.Join(", ", names.Take(Names).Select(Quoted)) + (names.Skip(Names).Any() ? ", ..." : "");

    public static string Quoted(string text) => $"\"{Of(text)}\"";
}
