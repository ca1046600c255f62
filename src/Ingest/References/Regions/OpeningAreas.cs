using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References.Regions;

/// <summary>A table with a row for each region, and a column for each kind of land that it starts with.</summary>
internal static class OpeningAreas
{
    /// <param name="scale">From the table's unit to hectares.</param>
    public static OrderedDictionary<string, OpeningLand[]> Read(string path, TableOptions options, LandTypes types, double scale)
    {
        using var file = InputFile.Open(new NamedPath(path));
        var table = NumberTable.Open(file, options, "region");
        int key = table.Require("region");
        OrderedDictionary<string, OpeningLand[]> regions = [];
        foreach (SourceRow row in table.Rows)
        {
            string region = row.Values[key].Normalize();
            (LandType Type, double Ha)[] lands =
            [
                .. from column in table.Source.Columns.Index()
                   where column.Index != key
                   let hectares = scale * table.Required(row, column.Index, 0, MessageLimits.MaxAreaHa / scale, "an area on Earth")
                   where hectares > 0
                   let type = types.Find(region, column.Item)
                   select (type ?? throw file.Error($"column {Excerpt.Quoted(column.Item)} {types.Unknown}."), hectares),
            ];
            OpeningLand[] opening =
                ByPft(lands) ?? throw table.Wrong(row, key, "has land of no known PFT. Say what grows on it with --pfts");
            if (!regions.TryAdd(region, opening))
            {
                throw table.Wrong(row, key, "is on two rows");
            }
        }

        return regions;
    }

    /// <summary>Land that names no PFT, as cropland mostly does not, is shared like the rest of its region.</summary>
    /// <returns>Null if none of it names one.</returns>
    private static OpeningLand[]? ByPft((LandType Type, double Ha)[] lands)
    {
        double knownHa = lands.Where(land => land.Type.Pfts.Length > 0).Sum(land => land.Ha);
        PftShare[] likeTheRest =
            [.. from land in lands from pft in land.Type.Pfts select pft with { Share = pft.Share * land.Ha / knownHa }];
        Dictionary<int, double[]> areas = [];
        foreach ((LandType type, double hectares) in lands)
        {
            foreach ((int pft, double share) in type.Pfts.Length > 0 ? type.Pfts : likeTheRest)
            {
                areas.TryAdd(pft, new double[LandUseNames.Covers.Length]);
                areas[pft][(int)(type.Source == LandSource.Natural ? LandSource.Primary : type.Source)] += hectares * share;
            }
        }

        return knownHa == 0 && lands.Length > 0 ? null : [.. areas.Select(pft => new OpeningLand(pft.Key, pft.Value))];
    }
}
