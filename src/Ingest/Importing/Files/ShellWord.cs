namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>Users' text as one word of a suggested command, so that pasting it runs nothing else.</summary>
internal static class ShellWord
{
    public static string Of(string text) =>
        text.All(letter => char.IsLetterOrDigit(letter) || "._/+-@".Contains(letter)) ? text : $"'{text.Replace("'", @"'\''")}'";
}
