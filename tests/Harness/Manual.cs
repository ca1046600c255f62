using System.Text.RegularExpressions;

namespace StreamCarbon.Tests.Harness;

/// <summary>The README, the manual and the examples' pages, by their paths in the repository.</summary>
internal static class Manual
{
    public static IEnumerable<string> Pages =>
        ((string[])["docs", "examples"])
            .SelectMany(folder => Directory.GetFiles(InRepository(folder), "*.md", SearchOption.AllDirectories))
            .Select(file => Path.GetRelativePath(InRepository(""), file))
            .Append("README.md");

    public static string Text(string page) => File.ReadAllText(InRepository(page)).ReplaceLineEndings("\n");

    /// <summary>The page's fenced code in that language.</summary>
    public static string[] Blocks(string page, string language) =>
        [.. Regex.Matches(Text(page), $"(?ms)^```{language}\n(.*?)^```").Select(block => block.Groups[1].Value)];
}
