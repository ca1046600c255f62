using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products.Gedi;

/// <summary>GEDI shots that were exported to a table, under the product's own column names.</summary>
internal static class GediTable
{
    private const string ShotNumber = "shot_number";
    private const string DeltaTime = "delta_time";

    /// <summary>A spreadsheet keeps so many digits of a number, and shows zeros for the rest.</summary>
    private const int SpreadsheetDigits = 15;

    public static bool Is(SourceTable table) => table.HasAll(ShotNumber) && (table.HasAll("agbd") || HasHeights(table));

    public static IEnumerable<Draft> Read(Reading reading, SourceTable source)
    {
        var rules = new ShotRules(reading, HasBiomass(reading, source), source.Description, Takes.Table);
        RecordField[] screening =
        [
            new(rules.QualityName, FieldType.Flag, rules.HasBiomass ? "l4a_quality_flag" : "l2a_quality_flag"),
            new(ShotRules.DegradeName, FieldType.Number),
            new(ShotRules.SensitivityName, FieldType.Number),
            new(DeltaTime, FieldType.Number),
            LandCover("pft_class"),
            LandCover("region_class"),
        ];
        var table = new BoundTable(rules.HasBiomass ? source : WithRanks(source), reading, [.. Fields(rules.HasBiomass), .. screening]);
        string value = rules.HasBiomass ? "agb_mg_ha" : "rh98_m";
        table.Require(source.HasGeometry ? [value] : [value, "lat", "lon"]);
        table.Require(table.Gives(DeltaTime) ? [] : ["year"]);
        RequireEveryDigit(table);
        string[] deciding = [value, "lat", "lon", rules.QualityName, ShotRules.DegradeName];
        foreach (Draft draft in table.Source.Rows.Select(table.DraftOf))
        {
            // Text where a number should be is a bad row, and no fill value.
            if (Array.Find(deciding, name => draft.Text(name) is not null) is string garbled)
            {
                draft.Fault ??= new Rejection(garbled, $"{Excerpt.Of(draft[garbled]!)} is not a number.");
            }

            Shot shot = ShotOf(draft, table, value, rules.QualityName);
            if (draft.Fault is not null)
            {
                reading.Report.Read++;
                yield return draft;
            }
            else if (rules.Keeps(shot))
            {
                draft["date"] ??= draft["year"] is null ? DateOf(draft) : null;
                Array.ForEach(screening, field => draft[field.Name] = null);
                yield return rules.Complete(draft, shot);
            }
        }
    }

    /// <summary>A table that joins both products is L4A, unless its name or an option says otherwise.</summary>
    private static bool HasBiomass(Reading reading, SourceTable table)
    {
        if (reading.Options.Product is not null || !table.HasAll("agbd") || !HasHeights(table))
        {
            return reading.Options.Product is KnownProduct chosen ? chosen != KnownProduct.GediL2A : table.HasAll("agbd");
        }

        string name = reading.File.InnerName.ToUpperInvariant();
        bool isL2A = name.Contains("L2A") || name.Contains("GEDI02_A");
        reading.Report.Note($"it has both heights and biomass. For the other, pass --product {(isL2A ? "gedi-l4a" : "gedi-l2a")}.");
        return !isL2A;
    }

    private static Shot ShotOf(Draft draft, BoundTable table, string value, string quality)
    {
        double? Field(string name) => !table.Gives(name) ? null : draft[name] == "true" ? 1 : draft.Number(name) ?? double.NaN;
        var place = new Vertex(draft.Number("lon") ?? double.NaN, draft.Number("lat") ?? double.NaN);
        return new Shot(place, Field(value)!.Value, Field(quality), Field(ShotRules.DegradeName), Field(ShotRules.SensitivityName))
        {
            PlantType = Field("pft_class"),
            Continent = Field("region_class"),
        };
    }

    /// <summary>Exporters that know the CF conventions have already turned the seconds into a time.</summary>
    private static string? DateOf(Draft draft) =>
        draft.Number(DeltaTime) is double seconds ? ShotRules.DateOf(seconds)
        : draft.Text(DeltaTime) is string time ? Draft.Json(time.Split(' ', 'T')[0])
        : null;

    private static bool HasHeights(SourceTable table) => table.HasAll("rh98") || table.HasAll("rh");

    private static RecordField LandCover(string name) => new(name, FieldType.Number, $"land_cover_data/{name}");

    private static IEnumerable<RecordField> Fields(bool hasBiomass) =>
        from field in RecordFields.Of(Topic.Footprints)
        where hasBiomass ? !AllometryTable.RelativeHeights.Contains(field.Name) : field != RecordFields.Agb && field != RecordFields.AgbSd
        select field.Name switch
        {
            "id" => field with { Aliases = [ShotNumber], PrefersAliases = true },
            "lat" or "lon" => field with { Aliases = [$"{field.Name}_lowestmode", .. field.Aliases] },
            "tree_cover_pct" => field with { Aliases = ["landsat_treecover", "land_cover_data/landsat_treecover"] },
            _ => field,
        };

    /// <summary>Gives each height a column named for its rank. Exports also keep all 101 in one list, or number them from 1.</summary>
    private static SourceTable WithRanks(SourceTable table)
    {
        IReadOnlyList<int> ranks = AllometryTable.HeightRanks;
        Func<SourceRow, IEnumerable<string>> heightsOf;
        if (table.HasAll("rh101") && !table.HasAll("rh0"))
        {
            int[] columns = [.. ranks.Select(rank => table.Require($"rh{rank + 1}", "GEDI L2A"))];
            heightsOf = row => columns.Select(column => row.Values[column]);
        }
        else if (!table.HasAll("rh98") && table.Find("rh") is int list)
        {
            char[] punctuation = ['[', ']', ',', ' ', '\n'];
            heightsOf = row => row.Values[list].Split(punctuation, StringSplitOptions.RemoveEmptyEntries) is { Length: 101 } all
                ? ranks.Select(rank => all[rank])
                : ranks.Select(_ => row.Values[list]);
        }
        else
        {
            return table;
        }

        return table with
        {
            Columns = [.. table.Columns, .. AllometryTable.RelativeHeights],
            Rows = table.Rows.Select(
                row => row.Fault is null ? row with { Values = [.. row.Values.Take(table.Columns.Count), .. heightsOf(row)] } : row),
        };
    }

    /// <summary>One true shot number in a hundred ends in two zeros, but never the first twenty of a file.</summary>
    private static void RequireEveryDigit(BoundTable table)
    {
        if (table["id"] is not Binding id)
        {
            return;
        }

        SourceRow[] first = [.. table.Source.Rows.Where(row => row.Fault is null).Take(20)];
        bool IsCut(SourceRow row) => row.Values[id.Column] is { Length: > SpreadsheetDigits + 1 } number
            && (number.TrimEnd('0').EndsWith('.') || number.Skip(SpreadsheetDigits).All(digit => digit == '0'));
        if (first.Length > 1 && first.All(IsCut))
        {
            throw table.Source.Wrong(first[0], id.Column, FieldValues.Rounded("id"));
        }
    }
}
