using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using PureHDF;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Tests.Harness;

/// <summary>Small files in the formats that need no other program to write.</summary>
internal static class Writers
{
    private const string Office = "http://schemas.openxmlformats.org";

    public static void Gzip(string path, byte[] content)
    {
        using var gzip = new GZipStream(File.Create(path), CompressionLevel.Optimal);
        gzip.Write(content);
    }

    public static void Zip(string path, params IEnumerable<(string Name, byte[] Content)> members)
    {
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach ((string name, byte[] content) in members)
        {
            using Stream member = zip.CreateEntry(name).Open();
            member.Write(content);
        }
    }

    public static void Parquet(string path, string select)
    {
        using var duck = DuckDb.Open();
        duck.Execute($"COPY ({select}) TO {DuckDb.Literal(path)} (FORMAT parquet)");
    }

    /// <summary>A cell is text, a double, a date or null.</summary>
    public static void Workbook(string path, params (string Name, object?[][] Rows)[] sheets)
    {
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(0, sheets.Length).Select(part));
        (string, string)[] parts =
        [
            ("xl/workbook.xml", $"<workbook xmlns='{Office}/spreadsheetml/2006/main' xmlns:r='{Office}/officeDocument/2006/relationships'>"
                + $"<sheets>{Each(n => $"<sheet name='{sheets[n].Name}' sheetId='{n + 1}' r:id='s{n}'/>")}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Office}/package/2006/relationships'>"
                + Each(n => $"<Relationship Id='s{n}' Type='{Office}/officeDocument/2006/relationships/worksheet' Target='sheet{n}.xml'/>")
                + "</Relationships>"),
            ("xl/styles.xml", $"<styleSheet xmlns='{Office}/spreadsheetml/2006/main'>"
                + "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, n) => ($"xl/sheet{n}.xml", $"<worksheet xmlns='{Office}/spreadsheetml/2006/main'><sheetData>"
                + string.Concat(sheet.Rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>")) + "</sheetData></worksheet>")),
        ];
        Zip(path, parts.Select(part => (part.Item1, Encoding.UTF8.GetBytes(part.Item2))));
    }

    /// <summary>
    /// Five simulated shots of orbit 13948, beam 5. The first two are good, and straddle New Year 2021. Then one is of low quality,
    /// one is degraded, and one has a fill value.
    /// </summary>
    public static void Granule(string path, bool withBiomass = true, Action<H5Group>? change = null)
    {
        double[,] heights = new double[5, 101];
        for (int shot = 0; shot < 5; shot++)
        {
            (heights[shot, 50], heights[shot, 98]) = shot == 4 ? (-9999, -9999) : (19.15, 37.15);
        }

        var beam = new H5Group
        {
            ["shot_number"] = Enumerable.Range(1, 5).Select(shot => 139480500300000000UL + (ulong)shot).ToArray(),
            ["lat_lowestmode"] = new[] { 0.11, 0.12, 0.13, 0.14, 0.15 },
            ["lon_lowestmode"] = new[] { 0.21, 0.22, 0.23, 0.24, 0.25 },
            ["delta_time"] = new[] { 94_694_399.5, 94_694_400.5, 1e8, 1e8, 1e8 },
            [withBiomass ? "l4_quality_flag" : "quality_flag"] = new byte[] { 1, 1, 0, 1, 1 },
            ["degrade_flag"] = new byte[] { 0, 0, 0, 3, 0 },
            ["sensitivity"] = new[] { 0.95f, 0.9f, 0.99f, 0.99f, 0.99f },
            [withBiomass ? "agbd" : "rh"] = withBiomass ? new[] { 100.1f, 200, 300, 400, -9999 } : heights,
            ["land_cover_data"] = new H5Group
            {
                ["landsat_treecover"] = new[] { 80.0, -9999, 0, 0, 0 },
                ["pft_class"] = new byte[] { 2, 7, 2, 2, 2 },
                ["region_class"] = new byte[] { 4, 4, 4, 4, 4 },
            },
        };
        change?.Invoke(beam);
        new H5File { ["BEAM0101"] = beam }.Write(path);
    }

    private static string Cell(object? value) => value switch
    {
        null => "<c/>",
        DateTime date => string.Create(CultureInfo.InvariantCulture, $"<c s='1'><v>{date.ToOADate()}</v></c>"),
        string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        _ => string.Create(CultureInfo.InvariantCulture, $"<c><v>{value}</v></c>"),
    };
}
