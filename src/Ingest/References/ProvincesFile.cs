using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.References;

/// <summary>The table of <c>ndvi fit</c>: a row for each province and inventory.</summary>
public static class ProvincesFile
{
    private static readonly OrderedDictionary<string, string[]> Names = new()
    {
        ["ndvi"] = ["ndvi_total", "ndvi"],
        ["lat"] = ["lat", "latitude"],
        ["biomass"] = ["biomass_mg_ha", "total_mg_ha", "above_stump_mg_ha", "biomass"],
        ["group"] = ["group", "country"],
        ["period"] = ["period"],
    };

    /// <param name="map">Columns that have other names.</param>
    /// <returns>The rows, the column of biomass, and how many rows were left out for giving a reason to be.</returns>
    public static (ProvinceRow[] Rows, string Biomass, int LeftOut) Read(
        string path, IReadOnlyDictionary<string, string> map, TableOptions options)
    {
        foreach (string field in map.Keys.Except(Names.Keys))
        {
            throw new InputException($"--map: there is no field {Excerpt.Quoted(field)} here. There are {string.Join(", ", Names.Keys)}.");
        }

        using var file = InputFile.Open(new NamedPath(path), options.Table);
        HashSet<string> known = [.. Names.Values.SelectMany(names => names).Concat(map.Values).Select(SourceTable.Fold)];
        var table =
            new NumberTable(TableFile.Open(file, options, names => names.Count(name => known.Contains(SourceTable.Fold(name))) >= 2));
        int? Find(string field) => !map.TryGetValue(field, out string? column) ? table.Source.FindAny(Names[field])
            : column.Length > 0 ? table.Source.Require(column, "--map")
            : null;
        int Require(string field) =>
            Find(field) ?? throw table.Source.Lacks($"no column gives {field}. Name one with --map {field}=COLUMN.");
        (int ndvi, int lat, int biomass, int? groups, int? periods) =
            (Require("ndvi"), Require("lat"), Require("biomass"), Find("group"), Find("period"));

        string Label(SourceRow row, int? column) => column is not int index ? ""
            : row.Values[index].Length > 0 ? row.Values[index]
            : throw table.Wrong(row, index, "is blank, and every row needs one if any has");
        groups = groups is int column && table.Rows.Any(row => row.Values[column].Length > 0) ? groups : null;
        int? reason = table.Source.Find("reason");
        ILookup<bool, SourceRow> byUse = table.Rows.ToLookup(row => reason is not int why || row.Values[why].Length == 0);
        ProvinceRow[] rows =
        [
            .. from row in byUse[true]
               let latitude = table.Required(row, lat, -90, 90, "a latitude (-90 to 90)")
               select new ProvinceRow(
                   table.Required(row, ndvi, 0.001, 366, "a total of NDVI times days, above 0 and up to 366"),
                   latitude != 0 ? latitude : throw table.Wrong(row, lat, "is the equator, where the equation has no value"),
                   table.Required(row, biomass, 0.001, AllometryTable.MaxAgbMgHa, "a biomass above 0, up to 10,000 Mg/ha"),
                   Label(row, groups),
                   Label(row, periods)),
        ];
        return (rows, table.Source.Columns[biomass], byUse[false].Count());
    }
}
