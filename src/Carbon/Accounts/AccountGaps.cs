using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>What a row of the account lacks, in words. Its area is counted all the same.</summary>
public static class AccountGaps
{
    public static IEnumerable<string> Of(
        string name, double areaHa, double noOpeningHa, double unattributedHa, string? unmappedClosingCodes, AccountSettings settings)
    {
        if (name.StartsWith(LandClasses.UnmappedMark, StringComparison.Ordinal))
        {
            yield return $"Code {name[LandClasses.UnmappedMark.Length..]} of {settings.ClassLayer} has no class in accounts.classes. "
                + $"Its {areaHa:N0} ha are a row of their own.";
        }

        if (name == LandClasses.NoLandCover)
        {
            yield return $"{areaHa:N0} ha have no {settings.ClassLayer}, static or of {settings.Period?.Opening}, "
                + "and are a row of their own.";
        }

        // With no land cover at the close at all, the null columns say so.
        if (unmappedClosingCodes is not null || (unattributedHa > 0 && unattributedHa < areaHa))
        {
            string cause = unmappedClosingCodes is null ? "" : $" accounts.classes lacks the codes {unmappedClosingCodes}.";
            yield return $"{unattributedHa:N0} ha of the class {name} have no class in {settings.Period?.Closing}, "
                + $"so their losses count as other.{cause}";
        }

        if (noOpeningHa > 0)
        {
            string source = settings.OpensWithStocks ? "no stock" : $"no {settings.OpeningLayer}";
            yield return $"{noOpeningHa:N0} ha of the class {name} have {source} in {settings.Period?.Opening}. "
                + "Their flux counts, but the opening and closing stocks lack them.";
        }
    }
}
