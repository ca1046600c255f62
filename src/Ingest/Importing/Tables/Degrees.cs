using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A coordinate as a field sheet or a GPS unit writes it, such as <c>9°24'36"S</c> or <c>55.02 W</c>.</summary>
internal static partial class Degrees
{
    /// <returns>Null if the text is no such coordinate, or is of the other axis.</returns>
    public static double? Parse(string text, bool isLatitude)
    {
        Match match = Spelling().Match(text.Replace(',', '.').Replace('\u2212', '-'));
        double Part(string name) => Numbers.Plain(match.Groups[name].Value) ?? 0;
        string side = string.Concat(match.Groups["side"].Captures).ToUpperInvariant();
        int? sign = (side, isLatitude) switch
        {
            ("" or "+", _) or ("N", true) or ("E", false) => 1,
            ("-", _) or ("S", true) or ("W", false) => -1,
            _ => null,
        };
        return match.Success && Part("minutes") < 60 && Part("seconds") < 60
            ? sign * (Part("degrees") + (Part("minutes") / 60) + (Part("seconds") / 3600))
            : null;
    }

    [GeneratedRegex(
        """
        ^(?<side>[-+NSEW])? \s* (?<degrees>[0-9]{1,3}(\.[0-9]+)?) \s*
        ([°º] \s* ((?<minutes>[0-9]{1,2}(\.[0-9]+)?) \s* ['′’] \s* ((?<seconds>[0-9]{1,2}(\.[0-9]+)?) \s* (["″”]|''))?)?)?
        \s* (?<side>[NSEW])?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex Spelling();
}
