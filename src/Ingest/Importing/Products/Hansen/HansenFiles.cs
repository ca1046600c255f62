using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Products.Hansen;

/// <summary>What a name like <c>Hansen_GFC-2023-v1.11_lossyear_20N_080W.tif</c> says.</summary>
internal static partial class HansenFiles
{
    public static bool IsLoss(string name) => Path.GetFileName(name).Contains("lossyear", StringComparison.OrdinalIgnoreCase);

    public static bool IsCover(string name) => Path.GetFileName(name).Contains("treecover2000", StringComparison.OrdinalIgnoreCase);

    /// <summary>The last year that the release covers.</summary>
    public static int? ReleaseOf(string name) =>
        Release().Match(Path.GetFileName(name)) is { Success: true } release
            ? int.Parse(release.Groups[1].Value, CultureInfo.InvariantCulture)
            : null;

    /// <summary>The tree cover that goes with a file of loss: that of its tile, and of its release if there are several.</summary>
    public static NamedPath? CoverFor(string loss, IEnumerable<NamedPath> files) => files
        .Where(file => IsCover(file.Name) && (TileOf(file.Name) == TileOf(loss) || TileOf(file.Name) == "" || TileOf(loss) == ""))
        .OrderBy(file => !IsTwin(file.Name, loss))
        .ThenBy(file => ReleaseOf(file.Name) != ReleaseOf(loss))
        .Cast<NamedPath?>()
        .FirstOrDefault();

    private static bool IsTwin(string cover, string loss) =>
        Path.GetFileName(cover).Replace("treecover2000", "lossyear", StringComparison.OrdinalIgnoreCase)
            .Equals(Path.GetFileName(loss), StringComparison.OrdinalIgnoreCase);

    private static string TileOf(string name) => Tile().Match(Path.GetFileName(name)).Value;

    [GeneratedRegex("GFC-?(20[0-9]{2})", RegexOptions.IgnoreCase)]
    private static partial Regex Release();

    [GeneratedRegex("[0-9]{2}[NS]_[0-9]{3}[EW]")]
    private static partial Regex Tile();
}
