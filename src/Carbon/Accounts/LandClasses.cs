using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>What became of a cell's cover, which says what a loss of carbon in it is put down to.</summary>
public enum Transition
{
    /// <summary>It does not have land cover at both ends.</summary>
    Unknown,
    StayedForest,
    LeftForest,
    WasNoForest,
}

/// <summary>From land-cover codes to the classes of an account. Every code has one, so that no area is dropped.</summary>
public sealed class LandClasses
{
    public const string Plantation = "plantation";
    public const string NoLandCover = "no land cover";

    /// <summary>The code follows it.</summary>
    public const string UnmappedMark = "unmapped code ";

    private readonly List<(int First, int Last, string Name)> ranges = [];
    private readonly HashSet<string> forests;

    public LandClasses(AccountSettings settings)
    {
        forests = [.. settings.ForestClasses, Plantation];
        foreach (string entry in settings.Classes)
        {
            InputException Wrong(string cause) => new($"accounts.classes, \"{entry}\": {cause}.");
            int Code(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int code)
                ? code
                : throw Wrong("a code is a whole number");
            if (entry.Split('=', 2, StringSplitOptions.TrimEntries) is not [string codes, [_, ..] name]
                || Array.ConvertAll(codes.Split('-', 2), Code) is not ([int first, ..] and [.., int last]) || first > last)
            {
                throw Wrong("write it as CODE=CLASS or FIRST-LAST=CLASS");
            }

            ranges.Add(ranges.Exists(other => other.First <= last && first <= other.Last)
                ? throw Wrong("one of its codes already has a class")
                : (first, last, name));
        }

        // The default list need only share one name with a mapping of the user's own.
        string[] unknown = [.. settings.ForestClasses.Except(ranges.Select(range => range.Name)).Except([Plantation])];
        bool isDefault = settings.ForestClasses.SequenceEqual(new AccountSettings().ForestClasses);
        if (isDefault ? unknown.Length == settings.ForestClasses.Count : unknown.Length > 0)
        {
            throw new InputException(
                $"accounts.forest_classes names \"{unknown[0]}\", which accounts.classes does not. List the classes that are forest.");
        }
    }

    /// <param name="code">NaN if the cell has none, as is <paramref name="plantation"/>.</param>
    public string Of(double code, double plantation)
    {
        string name = Mapped(code) ?? (double.IsNaN(code) ? NoLandCover : UnmappedMark + code.ToString(CultureInfo.InvariantCulture));
        return plantation >= 0.5 && forests.Contains(name) ? Plantation : name;
    }

    public bool Lacks(double code) => !double.IsNaN(code) && Mapped(code) is null;

    /// <summary>As Araza et al. (2023) tell conversion from degradation.</summary>
    public Transition Between(double openingCode, double closingCode) => (Mapped(openingCode), Mapped(closingCode)) switch
    {
        (string before, string after) when forests.Contains(before) => forests.Contains(after)
            ? Transition.StayedForest
            : Transition.LeftForest,
        (string, string) => Transition.WasNoForest,
        _ => Transition.Unknown,
    };

    private string? Mapped(double code)
    {
        foreach ((int first, int last, string name) in ranges)
        {
            if (code >= first && code <= last)
            {
                return name;
            }
        }

        return null;
    }
}
