using System.Text;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

/// <summary>However a table was saved, it gives the rows of a clean file, or says which option settles the doubt.</summary>
public sealed class TableFormTests : IDisposable
{
    private const string Clean =
        "plot,lat,lon,date,agb_mg_ha,agb_sd_mg_ha\nÅs,0.15,0.25,2000-05-13,1120.5,12\nB,0.35,0.125,2002-01-02,130,\n";

    private static readonly SortedDictionary<string, BiomassObservation> Expected = new(StringComparer.Ordinal)
    {
        ["B:2002"] = new(2002, Instrument.Plot, new Vertex(0.125, 0.35), 130, null) { Site = "B" },
        ["Ås:2000"] = new(2000, Instrument.Plot, new Vertex(0.25, 0.15), 1120.5, 12) { Site = "Ås" },
    };

    private readonly Intake intake = new(years: "1990-2030");

    static TableFormTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    [InlineData("macintosh", false, "--encoding macintosh")]
    public async Task Encodings(string name, bool withMark, string options = "")
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(intake["plots.csv"], [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean)]);

        string said = await GivesTheCleanRowsAsync($"plots.csv {options}");

        Assert.Equal(name == "windows-1252", said.Contains("is read as windows-1252"));
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "\n\n,,,,,\n")]
    [InlineData("\n", ",,\n")]
    [InlineData(",", "\t")]
    [InlineData(",", " , ")]
    [InlineData("plot,", "Plots of the north, 2000\nYear:,2000,,,,\n\nplot,")]
    [InlineData("plot,", "# exported today\n# plot,")]
    [InlineData("\nB,", "\nplot,lat,lon,date,agb_mg_ha,agb_sd_mg_ha\nB,")]
    [InlineData("plot,lat,lon,date,agb_mg_ha,agb_sd_mg_ha", " Plot ID ,Latitude,LONGITUDE,Survey date,AGB (Mg ha-1),AGB SD")]
    [InlineData("plot,lat,lon,date,agb_mg_ha", "PLOT,POINT_Y,POINT_X,DATE,AGB_T_HA")]
    [InlineData("agb_mg_ha,agb_sd_mg_ha", "agbd,agbd_se")]
    [InlineData("130,", "130,NA")]
    [InlineData("130,", "130,#N/A")]
    [InlineData("130,", "130,-")]
    [InlineData("130,", "130,-9999.0")]
    [InlineData("130,", "130,-1", "--nodata -1")]
    [InlineData("1120.5", "\"1,120.5\"")]
    [InlineData("1120.5", "1 120.5")]
    [InlineData("1120.5", "1.1205E+03")]
    [InlineData("0.15,0.25", "0°09'N,0.25 E")]
    public async Task Layouts_names_and_spellings(string clean, string saved, string options = "")
    {
        intake.Write("plots.csv", Clean.Replace(clean, saved));

        await GivesTheCleanRowsAsync($"plots.csv {options}");
    }

    [Theory]
    [InlineData(";", "1120,5")]
    [InlineData(";", "1.120,5")]
    [InlineData("\t", "1120,5")]
    public async Task Decimal_commas(string separator, string biomass)
    {
        intake.Write("plots.csv", $"sep={separator}\n" + Clean.Replace(",", separator).Replace('.', ',').Replace("1120,5", biomass));

        await GivesTheCleanRowsAsync("plots.csv");
    }

    [Theory]
    [InlineData("lat;lon;year;agb\n0,5;0,5;2000;1.120", "", 1120)]
    [InlineData("lat;lon;year;agb\n0,5;0,5;2000;1,120", "", 1.12)]
    [InlineData("lat;lon;year;agb\n1.125;1.125;2000;1,120", "", 1120)]
    [InlineData("lat,lon,year,agb\n\"0,5\",\"0,5\",2000,1.120", "", 1120)]
    [InlineData("lat,lon,year,agb\n0,0,2000,1.120", "", 1.12)]
    [InlineData("lat;lon;year;agb\n0;0;2000;1,120", "--decimal comma", 1.12)]
    [InlineData("lat;lon;year;agb\n0;0;2000;1,120", "--decimal point", 1120)]
    public async Task A_number_with_one_mark_and_three_digits_is_read_as_the_others_are(string table, string options, double agbMgHa)
    {
        intake.Write("plots.csv", table);

        await intake.RunAsync($"ingest plots plots.csv {options}");

        Assert.Equal(agbMgHa, Assert.Single(intake.Live<BiomassObservation>()).Value.AgbMgHa);
    }

    /// <summary>A row's id is a hash of its whole date, so equal ids show that the day and month were read right too.</summary>
    [Theory]
    [InlineData("13/05/2000", "02/01/2002")]
    [InlineData("5/13/2000", "1/2/2002")]
    [InlineData("13.05.2000", "2.1.2002")]
    [InlineData("13-05-2000 14:30", "02-01-2002 00:00")]
    [InlineData("5/13/00 2:30 PM", "1/2/02 12:00 AM")]
    [InlineData("13.05.00", "02.01.02")]
    [InlineData("2000/05/13", "2002.1.2")]
    [InlineData("20000513", "20020102")]
    [InlineData("2000-05-13 08:18:44.716670007+00:00", "2002-01-02T23:59:59-05:00")]
    [InlineData("13-May-00", "02JAN2002")]
    [InlineData("\"Saturday, May 13th, 2000\"", "2 January 2002")]
    [InlineData("36659", "37258.5")]
    [InlineData("958176000", "1009929600000")]
    [InlineData("00/05/13", "02/01/02", "--date-order ymd")]
    public async Task Dates(string first, string second, string options = "")
    {
        intake.Write("clean.csv", "lat,lon,agb,date\n0,0,1,2000-05-13\n0,0,2,2002-01-02\n");
        intake.Write("saved.csv", $"lat,lon,agb,date\n0,0,1,{first}\n0,0,2,{second}\n");

        await intake.RunAsync("ingest plots clean.csv");
        await intake.RunAsync($"ingest plots saved.csv {options}");

        Assert.Equal([2000, 2002], intake.Live<BiomassObservation>().Values.Select(plot => plot.Year).Order());
    }

    [Fact]
    public async Task Gzip_and_zip()
    {
        Writers.Gzip(intake["plots.csv.gz"], Encoding.UTF8.GetBytes(Clean));
        Writers.Zip(intake["two.zip"], ("../a/plots.csv", Encoding.UTF8.GetBytes(Clean)), ("trees.csv", [1]), ("README.txt", [1]));

        await intake.RefusedAsync("ingest plots two.zip", "--table NAME", "trees.csv");
        await GivesTheCleanRowsAsync("plots.csv.gz");
        await intake.RunAsync("retract plots.csv.gz");
        await GivesTheCleanRowsAsync("two.zip --table plots");
    }

    [Fact]
    public async Task A_workbook_with_notes_a_title_and_typed_cells()
    {
        object?[][] rows =
        [
            ["Plots"], [], [null, "Plot", "Lat", "Lon", "Date", "AGB (t/ha)", "AGB SD"],
            [null, "Ås", 0.15, 0.25, new DateTime(2000, 5, 13), 1120.5, 12], [], [null, "B", "0,35", 0.125, "2 Jan 2002", 130, "n/a"],
        ];
        Writers.Workbook(intake["plots.xlsx"], ("Notes", [["Field", "Meaning"], ["Lat", "degrees"]]), ("Data", rows));
        Writers.Workbook(intake["two.xlsx"], ("North", rows), ("South", rows));

        Assert.Contains("is sheet \"Data\" of a workbook", await GivesTheCleanRowsAsync("plots.xlsx"));
        await intake.RefusedAsync("ingest plots two.xlsx", "--sheet NAME", "\"North\", \"South\"");
        await GivesTheCleanRowsAsync("two.xlsx --sheet South");
    }

    [Fact]
    public async Task Parquet_with_any_types()
    {
        Writers.Parquet(intake["p[1].parquet"], """
            SELECT plot, lat::FLOAT AS lat, lon::DECIMAL(6, 3) AS lon, date::TIMESTAMPTZ AS date, agb::DOUBLE AS agb, agb_sd, [1] AS other
            FROM (VALUES ('Ås', 0.15, 0.25, '2000-05-13 12:00', 1120.5, 12), ('B', 0.35, 0.125, '2002-01-02 12:00', 130, NULL))
            AS plots(plot, lat, lon, date, agb, agb_sd)
            """);

        await GivesTheCleanRowsAsync("p[1].parquet");
    }

    /// <summary>By hand: a short ton is 907.18474 kg and an acre 0.40468564 ha, and carbon is 0.49 of dry biomass.</summary>
    [Theory]
    [InlineData("AGB (kg/m²)", "", 100)]
    [InlineData("biomass_g_m2", "", 0.1)]
    [InlineData("AGC_MgC_ha", "", 20.40816)]
    [InlineData("agc_t_ha", "", 20.40816)]
    [InlineData("b", "--map agb_mg_ha=b --unit agb_mg_ha=short_ton/acre", 22.41702)]
    [InlineData("b", "--map agb_mg_ha=b --unit agb_mg_ha=kgC/m2", 204.08163)]
    [InlineData("LiveKgM2", "--map agb_mg_ha=LiveKgM2", 100)]
    [InlineData("CarbonMgHa", "--map agb_mg_ha=CarbonMgHa", 20.40816)]
    [InlineData("live_kg_m2", "--map agb_mg_ha=live_kg_m2", 100)]
    public async Task Biomass_and_its_SD_are_converted(string column, string options, double agbMgHa)
    {
        intake.Write("plots.csv", $"lat,lon,year,{column},agb_sd\n0,0,2000,10,1\n");

        await intake.RunAsync($"ingest plots plots.csv {options}");

        BiomassObservation plot = Assert.Single(intake.Live<BiomassObservation>()).Value;
        Assert.Equal(agbMgHa, plot.AgbMgHa, tolerance: 1e-5);
        Assert.Equal(agbMgHa / 10, plot.AgbSdMgHa!.Value, tolerance: 1e-5);
    }

    [Theory]
    [InlineData("AreaKm2", "", 1000)]
    [InlineData("area (m2)", "", 0.001)]
    [InlineData("BurnBndAc", "--map area_ha=BurnBndAc", 4.04686)]
    [InlineData("GIS_ACRES", "", 4.04686)]
    [InlineData("size", "--map area_ha=size --unit area_ha=acres", 4.04686)]
    public async Task Areas_are_converted(string column, string options, double areaHa)
    {
        intake.Write("alerts.csv", $"lat,lon,alert_date,{column}\n0.1,0.1,2001-02-03,10\n");

        await intake.RunAsync($"ingest forest-loss alerts.csv {options}");

        Assert.Equal(areaHa, Assert.Single(intake.Live<PointDisturbance>()).Value.AreaHa, tolerance: 1e-5);
    }

    [Theory]
    [InlineData("lat,lon,date,agb\n0,0,03/04/2020,5", "\"03/04/2020\" can be read in more than one order", "--date-order mdy")]
    [InlineData("lat,lon,date,agb\n0,0,13/04/2020,5\n0,0,04/13/2020,6", "is in another order", "--date-order dmy --skip-bad")]
    [InlineData("lat;lon;year;agb\n0;0;2000;1,234", "\"1,234\" may have a decimal mark or a thousands mark", "--decimal comma")]
    [InlineData("id,lat,lon,year,agb\n8.448e16,0,0,2000,5", "\"8.448e16\" has been rounded", "--map id=")]
    [InlineData("x,y,year,agb\n200000,11000,2000,5", "looks like metres, not degrees", "--crs EPSG:32631")]
    [InlineData("lat,lon,year,agb_t_ha,agb_kg_m2\n0,0,2000,5,1", "could each be agb_mg_ha", "--map agb_mg_ha=agb_t_ha")]
    [InlineData("lat,lon,year,carbon\n0,0,2000,5", "not in Mg/ha of dry biomass", "--unit agb_mg_ha=MgC/ha", "--map agb_mg_ha=carbon")]
    [InlineData("lat,lon,year,AGB_tC\n0,0,2000,5", "not in Mg/ha of dry biomass", "--unit agb_mg_ha=tC/ha", "--map agb_mg_ha=AGB_tC")]
    [InlineData("lat,lon,year,agb,sq_mi\n0,0,2000,5,1", "as if it were not in ha", "--unit area_ha=ha", "--map area_ha=sq_mi")]
    [InlineData("lat,lon,year,agb,a_1000_ha\n0,0,2000,5,1", "as if it were not in ha", "--unit area_ha=ha", "--map area_ha=a_1000_ha")]
    public async Task What_is_ambiguous_names_the_option_that_settles_it(string table, string cause, string settling, string options = "")
    {
        intake.Write("plots.csv", table);

        await intake.RefusedAsync($"ingest plots plots.csv --skip-bad {options}", cause, settling.Split(' ')[0]);
        await intake.RunAsync($"ingest plots plots.csv {options} {settling}");

        Assert.Single(intake.Live<BiomassObservation>());
    }

    [Theory]
    [InlineData("EPSG:32719", "686350 8909650")]
    [InlineData("EPSG:26912", "170000 4950000")]
    [InlineData("EPSG:31982", "830000 7000000")]
    [InlineData("EPSG:32601", "250000 7500000")]
    [InlineData("EPSG:3857", "-7000000 8000000")]
    public async Task Metres_land_where_GDAL_puts_them(string system, string point)
    {
        intake.Write("point.txt", point);
        string[] degrees = (await intake.ShellAsync($"gdaltransform -s_srs {system} -t_srs EPSG:4326 -output_xy < point.txt")).Split();
        intake.Write("plots.csv", $"id,easting,northing,year,agb\nmetres,{point.Replace(' ', ',')},2000,5\n");
        intake.Write("degrees.csv", $"id,lon,lat,year,agb\ngdal,{degrees[0]},{degrees[1]},2000,5\n");

        await intake.RunAsync($"ingest plots plots.csv --crs {system}");
        await intake.RunAsync("ingest plots degrees.csv");

        // PROJ may also shift the datum, by a metre or two.
        double tolerance = system.StartsWith("EPSG:26", StringComparison.Ordinal) ? 3e-5 : 1e-7;
        SortedDictionary<string, BiomassObservation> plots = intake.Live<BiomassObservation>();
        Assert.Equal(plots["gdal"].Place.Lat, plots["metres"].Place.Lat, tolerance);
        Assert.Equal(plots["gdal"].Place.Lon, plots["metres"].Place.Lon, tolerance);
    }

    [Fact]
    public async Task A_dry_run_reports_what_a_real_one_would_and_sends_nothing()
    {
        intake.Write("plots.csv", Clean + "C,50,0.1,1980-01-01,1,\n");

        string dry = await intake.RunAsync("ingest plots plots.csv --dry-run");
        Assert.Empty(intake.Project.Topics.Describe(Cancellation));

        Assert.Contains("  read 3 rows\n  would send 3 records to plots: mean 417.167 Mg/ha, from 1980 to 2002\n", dry);
        Assert.Contains("a run will filter 1 record outside the project's box", dry);
        Assert.Equal(dry.Replace("would send", "sent"), await intake.RunAsync("ingest plots plots.csv"));
    }

    [Fact]
    public async Task The_tool_itself_reads_the_same_under_a_German_locale()
    {
        intake.Write("plots.csv", Clean);

        ToolResult result = await ChildProcess.RunAsync(
            "dotnet", [ChildProcess.ToolPath, "ingest", "plots", intake["plots.csv"], "--project", intake[""]], ("LC_ALL", "de_DE.UTF-8"));

        Assert.Contains("mean 625.250 Mg/ha", result.Succeeded());
        Assert.Equal(Expected, intake.Live<BiomassObservation>());
    }

    private async Task<string> GivesTheCleanRowsAsync(string arguments)
    {
        string said = await intake.RunAsync($"ingest plots {arguments}");
        Assert.Equal(Expected, intake.Live<BiomassObservation>());
        return said;
    }
}
