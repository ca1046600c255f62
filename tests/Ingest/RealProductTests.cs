using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

/// <summary>Published files, with no options. The expected values come with the data, or were summed with GDAL in EPSG:6933.</summary>
public sealed class RealProductTests
{
    private const string Hispaniola = "-72,18,-71,19";

    [Fact]
    public async Task Gedi_biomass()
    {
        using var intake = new Intake("-76,13,55,37");

        string said = await intake.RunAsync("ingest footprints", Files("gedi", "GEDI04_A_2020036*"));
        await intake.Project.RunAsync();

        Assert.Contains("read 461 shots", said);
        Assert.Equal(321, intake.Project.Number("SELECT sum(n_footprints)::INT FROM samples"));
        Assert.Equal(35.476, intake.Project.Number("SELECT sum(agb_mg_ha * n_footprints) / 321 FROM samples"), tolerance: 0.0005);
    }

    [Theory]
    [InlineData("GEDI04_A_2021150*", 0, "read 966 shots", "The last 733 were filtered because degrade_flag is not 0", "--keep-degraded")]
    [InlineData("GEDI04_A_2019117*", 0, "it has no l4_quality_flag", "The last 8,000 were filtered because agbd is a fill value")]
    [InlineData("GEDI02_A_2019108*", 301, "is GEDI L2A heights", "--set allometry=NAME")]
    [InlineData("gedidb_l2a_example.csv", 5, "is GEDI L2A heights")]
    public async Task Gedi_shots_that_are_left(string pattern, int shots, params string[] mentioning)
    {
        using var intake = new Intake("-60,-20,20,10");

        string said = await intake.RunAsync("ingest footprints", Files("gedi", pattern));

        Assert.Equal(shots, intake.Live<BiomassObservation>().Count);
        Assert.All(mentioning, text => Assert.Contains(text, said));
    }

    /// <summary>The table holds NASA's own biomass beside the heights, which are numbered from 1, in two strata.</summary>
    [Fact]
    public async Task Gedi_heights_give_the_biomass_of_the_L4A_product()
    {
        using var heights = new Intake("9,6,10,7");
        using var biomass = new Intake("9,6,10,7");

        await heights.RunAsync("ingest footprints", Files("gedi", "*.csv"));
        await biomass.RunAsync("ingest footprints --product gedi-l4a --keep-low-quality", Files("gedi", "*.csv"));

        Assert.All(heights.Live<BiomassObservation>(), shot => Assert.Equal(
            biomass.Live<BiomassObservation>()[shot.Key].AgbMgHa,
            StreamCarbon.Carbon.Samples.FootprintBiomass.Resolve(shot.Value).AgbMgHa,
            tolerance: 0.001));
    }

    [Theory]
    [InlineData("Hansen*2020*lossyear*", "read 55,156 loss pixels", 4026.34)]
    [InlineData("Hansen*2023*lossyear*", "read 3,125 loss pixels", 228.11)]
    [InlineData("Hansen*2020*", "filtered 4,080, because their tree cover in 2000 was below 30 %", 3728.51)]
    [InlineData("Hansen*lossyear*", "release 2023", 4047.07)]
    public async Task Hansen_loss(string pattern, string mentioning, double areaHa)
    {
        using var intake = new Intake(Hispaniola);

        Assert.Contains(mentioning, await intake.RunAsync("ingest forest-loss", Files("hispaniola", pattern)));

        Assert.Equal(areaHa, await intake.DisturbedAsync("cleared_ha"), tolerance: 0.01);
        if (pattern == "Hansen*2020*lossyear*")
        {
            Assert.Equal(145.41, await intake.DisturbedAsync("cleared_ha", "year = 2010"), tolerance: 0.01);
        }
    }

    [Fact]
    public async Task Modis_in_bytes_burned_only_in_March()
    {
        using var intake = new Intake(Hispaniola);

        string said = await intake.RunAsync("ingest burned-area", Files("hispaniola", "MCD64A1*"));

        Assert.Contains("read 29 burned pixels", said);
        Assert.Equal(11, said.Split("read 0 burned pixels").Length - 1);
        Assert.All(intake.Live<PointDisturbance>().Keys, id => Assert.Contains(":2010-03", id));
    }

    [Theory]
    [InlineData("*sinusoidal.tif", "read 2,242 burned pixels", 48_126.47)]
    [InlineData("*.hdf", "read 2,242 burned pixels", 48_126.47)]
    [InlineData("*geographic.tif", "read 2,951 burned pixels", 47_990.43)]
    public async Task Modis_burned_area(string pattern, string mentioning, double areaHa)
    {
        using var intake = new Intake("-125,40,-117,44");
        string[] files = Files("fire", pattern);
        if (pattern == "*.hdf")
        {
            ToolResult refused = await intake.TryAsync("ingest burned-area", files);
            refused.Failed(2, "it is HDF4");
            await intake.ShellAsync(refused.Error.Split("burn dates: ")[1]);
            files = Directory.GetFiles(intake[""], "*.tif");
        }

        Assert.Contains(mentioning, await intake.RunAsync("ingest burned-area", files));

        Assert.Equal(areaHa, await intake.DisturbedAsync("burned_ha", "year = 2001"), tolerance: 0.001 * areaHa);
    }

    [Theory]
    [InlineData("fire")]
    [InlineData("hispaniola")]
    public async Task Firms_detections_are_refused(string folder)
    {
        using var intake = new Intake();

        (await intake.TryAsync("ingest burned-area", Files(folder, "*.csv"))).Failed(2, "FIRMS detections are not burned area");
    }

    [Fact]
    public async Task Fia_plots()
    {
        using var intake = new Intake("-112,40,-104,46");

        await intake.RunAsync("ingest plots", Files("wyoming", "WY_*.csv"));

        double[] plots = [.. intake.Live<BiomassObservation>().Values.Select(plot => plot.AgbMgHa)];
        Assert.Equal((3047, 541), (plots.Length, plots.Count(agb => agb > 0)));
        Assert.Equal(32_445.47, plots.Sum(), tolerance: 0.01);
        Assert.Equal(356.40, plots.Max(), tolerance: 0.005);
    }

    [Theory]
    [InlineData("wyoming", "*.geojson")]
    [InlineData("wyoming/ynp_mtbs_shapefile", "*")]
    public async Task Mtbs_perimeters(string folder, string pattern)
    {
        using var intake = new Intake("-112,43,-109,46", "1984-2022");

        await intake.RunAsync("ingest burned-area", Files(folder, pattern));

        Assert.Equal(61, intake.Live<ShapeDisturbance>().Count);
        Assert.Equal(602_479.5, await intake.DisturbedAsync("burned_ha"), tolerance: 602.5);
    }

    [Fact]
    public async Task An_airborne_lidar_map()
    {
        using var intake = new Intake("-68,-10,-67,-9");

        await intake.RunAsync("ingest plots", Files("amazon", "SLB*"));

        Assert.Equal(592, intake.Live<BiomassObservation>().Count);
        Assert.Equal(187.543, intake.Live<BiomassObservation>().Values.Average(pixel => pixel.AgbMgHa), tolerance: 0.001);
    }

    /// <summary>The yearly means come with the data, and were made from the same months.</summary>
    [Fact]
    public async Task Monthly_NetCDF_gives_the_yearly_means()
    {
        using var intake = new Intake("-60,-12,-57,-9");

        await intake.RunAsync("ingest covariates", Files("amazon/covariates", "*.nc"));
        await intake.RunAsync("ingest covariates --layer yearly", Files("amazon/covariates", "vod_mean_*"));

        Assert.Equal(16 * 900, intake.Layer("vod").Length);
        Assert.All(
            intake.Layer("vod").Zip(intake.Layer("yearly")), cell => Assert.Equal(cell.Second.Value, cell.First.Value, tolerance: 1e-5));
    }

    private static string[] Files(string folder, string pattern) => [.. Directory.GetFiles(RealData(folder), pattern).Order()];
}
