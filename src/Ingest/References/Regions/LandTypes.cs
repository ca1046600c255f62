using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References.Regions;

/// <summary>A kind of land in a regional table.</summary>
/// <param name="Pfts">Empty if the name does not say.</param>
internal sealed record LandType(LandSource Source, PftShare[] Pfts)
{
    public bool IsNatural => Source is not (LandSource.Pasture or LandSource.Crop);
}

/// <summary>What the names of land mean in each region: a cover, a PFT, or a mixture of PFTs that a table gives.</summary>
internal sealed class LandTypes
{
    private const string EveryRegion = "*";

    private readonly BookkeepingParameters parameters;
    private readonly Dictionary<(string Region, string Land), PftShare[]> mixtures = [];

    /// <param name="path">A table of region, land, pft and share, or null.</param>
    public LandTypes(string? path, TableOptions options, BookkeepingParameters parameters)
    {
        this.parameters = parameters;
        if (path is null)
        {
            return;
        }

        using var file = InputFile.Open(new NamedPath(path));
        var table = NumberTable.Open(file, options, "land");
        (int region, int land, int pft, int share) =
            (table.Require("region"), table.Require("land"), table.Require("pft"), table.Require("share"));
        foreach (IGrouping<(string Region, string Land), SourceRow> rows in
            table.Rows.GroupBy(row => (row.Values[region].Normalize(), row.Values[land].ToLowerInvariant())))
        {
            PftShare[] shares =
                [.. rows.Select(row => new PftShare(PftIn(table, row, pft), table.Required(row, share, 0, 1, "a share (0 to 1)")))];
            double sum = shares.Sum(part => part.Share);
            mixtures[rows.Key] = LandUseNames.IsOne(sum)
                ? Array.ConvertAll(shares, part => part with { Share = part.Share / sum })
                : throw table.Wrong(
                    rows.First(), land, FormattableString.Invariant($"has shares that sum to {sum:G6} in this region, and not to 1"));
        }
    }

    /// <summary>Those that the table names.</summary>
    public IEnumerable<string> Regions => mixtures.Keys.Select(key => key.Region).Except([EveryRegion]);

    /// <summary>Completes the error for a name that <see cref="Find"/> does not know.</summary>
    public string Unknown => $"is no cover, and no PFT of {parameters.Names}. Say what grows on it with --pfts";

    /// <summary>The short names are those of OSCAR's files. Towns are booked as cropland.</summary>
    public LandType? Find(string region, string name)
    {
        (int? named, name) = (parameters.NumberOf(name), name.ToLowerInvariant());
        PftShare[] pfts = mixtures.GetValueOrDefault((region, name)) ?? mixtures.GetValueOrDefault((EveryRegion, name))
            ?? ((named ?? parameters.NumberOf(name)) is int pft ? [new PftShare(pft, 1)] : []);
        LandSource? source = name switch
        {
            "crop" or "cropland" or "cro" or "urban" or "urb" => LandSource.Crop,
            "pasture" or "pas" => LandSource.Pasture,
            "primary" => LandSource.Primary,
            "secondary" => LandSource.Secondary,
            _ => name == "natural" || pfts.Length > 0 ? LandSource.Natural : null,
        };
        return source is null ? null : new LandType(source.Value, pfts);
    }

    public int PftIn(NumberTable table, SourceRow row, int column) => parameters.NumberOf(row.Values[column])
        ?? throw table.Wrong(row, column, $"has no parameters. The PFTs are {parameters.Names}");
}
