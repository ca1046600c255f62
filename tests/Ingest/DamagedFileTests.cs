using System.IO.Compression;
using System.Text;

namespace StreamCarbon.Tests.Ingest;

/// <summary>Each must get one line and exit code 2, with nothing sent, even beside a good file.</summary>
public sealed class DamagedFileTests : IDisposable
{
    private const string Table = "lat,lon,year,agb_mg_ha,area_ha,rain\n0.1,0.1,2000,120.5,1,900\n0.2,0.2,2001,130.25,1,950\n";

    private readonly Intake intake = new();

    public static TheoryData<string> Formats =>
        ["f.csv", "f.csv.gz", "f.xlsx", "f.parquet", "f.jsonl", "f.geojson", "f.shp", "f.shp.zip", "f.gpkg", "f.tif", "f.h5", "f.nc"];

    public void Dispose() => intake.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Cut_short(string name)
    {
        string topic = await WriteAsync(name);
        byte[] whole = File.ReadAllBytes(intake[name]);
        await intake.RunAsync($"ingest {topic} {name} --dry-run");

        // Text that is cut between rows, or in its last value, is still a whole table.
        int[] lengths = name == "f.csv"
            ? [0, 10, 45, whole.Length - 8]
            : [0, 3, 30, whole.Length / 2, whole.Length * 9 / 10, whole.Length - 8];
        foreach (int length in lengths)
        {
            File.WriteAllBytes(intake[name], whole[..length]);
            await intake.RefusedAsync($"ingest {topic} {name}", name);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Mislabelled(string name)
    {
        string topic = await WriteAsync(name);
        await WriteAsync(name == "f.parquet" ? "f.tif" : "f.parquet");
        File.Copy(intake[name], intake[name == "f.tif" ? "named.csv" : "named.tif"]);

        await intake.RefusedAsync($"ingest {topic} {(name == "f.tif" ? "named.csv" : "named.tif")}", "is named like");
        File.Copy(intake[name == "f.parquet" ? "f.tif" : "f.parquet"], intake[name], overwrite: true);
        await intake.RefusedAsync($"ingest {topic} {name}", "is named like", "rename it");
        intake.Write(name, "<!DOCTYPE html><html><title>Earthdata Login</title></html>");
        await intake.RefusedAsync($"ingest {topic} {name}", "web page");
    }

    /// <summary>A format with no checksum may not notice, but nothing may crash or hang.</summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Bytes_changed_at_random(string name)
    {
        string topic = await WriteAsync(name);
        byte[] whole = File.ReadAllBytes(intake[name]);
        var random = new Random(1);
        for (int trial = 0; trial < 25; trial++)
        {
            byte[] damaged = [.. whole];
            random.NextBytes(damaged.AsSpan(random.Next(whole.Length - 4), 4));
            File.WriteAllBytes(intake[name], damaged);

            ToolResult result = await ToolResult.RunAsync("ingest", topic, intake[name], "--dry-run", "--project", intake[""]);

            Assert.True(result.ExitCode is 0 or 2, $"Trial {trial}: {result.Error}");
        }
    }

    [Fact]
    public async Task A_good_file_is_not_sent_beside_a_damaged_one()
    {
        await WriteAsync("f.csv");
        await WriteAsync("f.shp");
        File.WriteAllBytes(intake["f.dbf"], File.ReadAllBytes(intake["f.dbf"])[..^20]);

        await intake.RefusedAsync("ingest burned-area f.csv f.shp --skip-bad", ".dbf file is cut short");
        File.Delete(intake["f.dbf"]);
        await intake.RefusedAsync("ingest burned-area f.csv f.shp", "are missing");
    }

    [Fact]
    public async Task Nothing_unpacks_past_the_limit()
    {
        byte[] endless = new byte[257 << 20];
        Writers.Gzip(intake["f.csv.gz"], endless);
        Writers.Zip(intake["f.xlsx"], ("xl/workbook.xml", []), ("xl/sheet.csv", endless));
        File.Copy(intake["f.xlsx"], intake["f.zip"]);
        using (ZipArchive zip = ZipFile.Open(intake["f.zip"], ZipArchiveMode.Update))
        {
            zip.GetEntry("xl/workbook.xml")!.Delete();
        }

        Writers.Parquet(intake["f.parquet"], "SELECT 0 AS lat FROM range(2000000)");

        await intake.RefusedAsync("ingest plots f.csv.gz", "unpacks to over 256 MB");
        await intake.RefusedAsync("ingest plots f.xlsx", "unpacks to over 256 MB");
        await intake.RefusedAsync("ingest plots f.zip", "unpacks to over 256 MB");
        await intake.RefusedAsync("ingest plots f.parquet", "2,000,000 rows");
    }

    [Fact]
    public async Task Nothing_is_allocated_past_the_limits()
    {
        await intake.ShellAsync("gdal_create -outsize 30000 30000 -a_srs EPSG:4326 -a_ullr 0 1 1 0 -co SPARSE_OK=YES -co COMPRESS=LZW "
            + "-co TILED=YES -co BLOCKXSIZE=30000 -co BLOCKYSIZE=30000 block.tif");
        await intake.ShellAsync("gdal_create -outsize 2000001 1 -a_srs EPSG:4326 -a_ullr 0 1 1 0 -co SPARSE_OK=YES wide.tif");
        intake.Write("f.cdl",
            "netcdf f { dimensions: lat = 2; lon = 2; time = UNLIMITED; variables: int time(time); float lat(lat); float lon(lon); "
            + "double v(time, lat, lon); v:_ChunkSizes = 20000000, 2, 2; data: time = 2000; lat = 0, 1; lon = 0, 1; }");
        await intake.ShellAsync("ncgen -k nc4 f.cdl");
        intake.Write("row.csv", Table + new string('x', 17 << 20));
        using (FileStream sparse = File.Create(intake["f.geojson"]))
        {
            sparse.Write(Encoding.ASCII.GetBytes("{".PadRight(1 << 16)));
            sparse.SetLength((512 << 20) + 1);
        }

        await intake.RefusedAsync("ingest covariates block.tif", "over 512 MB");
        await intake.RefusedAsync("ingest covariates wide.tif", "the limit is 2,000,000 a side");
        await intake.RefusedAsync("ingest covariates f.nc", "chunks of over 512 MB");
        await intake.RefusedAsync("ingest plots row.csv", "longer than 16 million characters");
        await intake.RefusedAsync("ingest plots f.geojson", "the limit is 512 MB");
    }

    /// <returns>The topic that takes it.</returns>
    private async Task<string> WriteAsync(string name)
    {
        intake.Write("f.csv", Table);
        const string Points = "-a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo AUTODETECT_TYPE=YES";
        switch (name)
        {
            case "f.csv.gz":
                Writers.Gzip(intake[name], Encoding.UTF8.GetBytes(Table));
                break;
            case "f.xlsx":
                Writers.Workbook(intake[name], ("Plots", [.. Table.Split('\n').Select(row => row.Split(','))]));
                break;
            case "f.parquet":
                Writers.Parquet(intake[name], $"FROM '{intake["f.csv"]}'");
                break;
            case "f.jsonl":
                intake.Write(name, """{"id": "a", "lat": 0.1, "lon": 0.1, "year": 2000, "agb_mg_ha": 120.5}""");
                break;
            case "f.geojson" or "f.shp" or "f.shp.zip" or "f.gpkg":
                await intake.ShellAsync($"ogr2ogr {Points} {name} f.csv");
                break;
            case "f.tif" or "f.nc":
                await intake.RasterAsync(name, "1 2|3 4", 0.1, name == "f.nc" ? "-co FORMAT=NC4 -co COMPRESS=DEFLATE" : "-co COMPRESS=LZW");
                return "covariates";
            case "f.h5":
                Writers.Granule(intake[name]);
                return "footprints";
        }

        return "plots";
    }
}
