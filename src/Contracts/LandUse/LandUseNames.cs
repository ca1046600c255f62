namespace StreamCarbon.Contracts.LandUse;

/// <summary>How records and tables spell covers, transitions and shares.</summary>
public static class LandUseNames
{
    /// <summary>The share of a cell that is water, ice or otherwise outside the books.</summary>
    public const string OtherCover = "other";

    public const string PftPrefix = "pft_";
    public const string Joint = "_to_";
    public const string CarbonSuffix = "_mgc";

    /// <summary>Lets thirds be written with three digits. Shares are then scaled to sum to exactly one.</summary>
    private const double SumTolerance = 0.002;

    /// <summary>By <see cref="LandCover"/>.</summary>
    public static string[] Covers { get; } = ["primary", "secondary", "pasture", "crop"];

    /// <summary>By <see cref="LandSource"/>.</summary>
    public static string[] Sources { get; } = [.. Covers, "natural"];

    /// <summary>By <see cref="LandTarget"/>.</summary>
    public static string[] Targets { get; } = ["harvest", .. Covers[1..]];

    /// <summary>Whether a column is meant for a record's <c>values</c>, even if it is misspelled.</summary>
    public static bool IsValue(string name) =>
        name == OtherCover || Covers.Contains(name) || name.StartsWith(PftPrefix, StringComparison.Ordinal) || name.Contains(Joint);

    public static bool IsOne(double sumOfShares) => Math.Abs(sumOfShares - 1) <= SumTolerance;
}
