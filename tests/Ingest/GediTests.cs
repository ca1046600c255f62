using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

public sealed class GediTests : IDisposable
{
    /// <summary>The shots of <see cref="Writers.Granule"/>.</summary>
    private const string Table = """
        shot_number,lat_lowestmode,lon_lowestmode,delta_time,agbd,l4_quality_flag,degrade_flag,sensitivity,landsat_treecover
        139480500300000001,0.11,0.21,94694399.5,100.1,1,0,0.95,80
        139480500300000002,0.12,0.22,94694400.5,200,1,0,0.9,-9999
        139480500300000003,0.13,0.23,1e8,300,0,0,0.99,0
        139480500300000004,0.14,0.24,1e8,400,1,3,0.99,0
        139480500300000005,0.15,0.25,1e8,-9999,1,0,0.99,0
        """;

    private readonly Intake intake = new();

    public GediTests()
    {
        Writers.Granule(intake["shots.h5"]);
        intake.Write("shots.csv", Table);
        Writers.Parquet(intake["shots.parquet"], $"""
            SELECT * REPLACE (shot_number::UBIGINT AS shot_number, agbd::FLOAT AS agbd, l4_quality_flag::BOOLEAN AS l4_quality_flag)
            FROM '{intake["shots.csv"]}'
            """);
    }

    public static TheoryData<string> Forms => ["shots.h5", "shots.csv", "shots.parquet"];

    public void Dispose() => intake.Dispose();

    /// <summary>2018 to 2020 have 1,096 days, or 94,694,400 seconds.</summary>
    [Theory]
    [MemberData(nameof(Forms))]
    public async Task Good_shots_keep_their_exact_number_their_year_and_their_track(string file)
    {
        string said = await intake.RunAsync($"ingest footprints {file}");

        Assert.Contains("is GEDI L4A biomass", said);
        Assert.Contains(
            """
              read 5 shots
              filtered 1, because agbd is a fill value, or impossible
              filtered 1, because l4_quality_flag is not 1
              filtered 1, because degrade_flag is not 0
              sent 2 records
            """,
            said);
        Assert.Equal(
            [
                new("139480500300000001",
                    new(2020, Instrument.Footprint, new Vertex(0.21, 0.11), 100.1, null) { Track = "13948-05", TreeCoverPct = 80 }),
                new("139480500300000002", new(2021, Instrument.Footprint, new Vertex(0.22, 0.12), 200, null) { Track = "13948-05" }),
            ],
            intake.Live<BiomassObservation>().ToArray());
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public async Task Each_filter_can_be_changed(string file)
    {
        async Task<IEnumerable<double>> SentWithAsync(string options)
        {
            await intake.RunAsync($"ingest footprints {file} {options}");
            SortedDictionary<string, BiomassObservation> shots = intake.Live<BiomassObservation>();
            await intake.RunAsync($"retract {file}");
            return shots.Values.Select(shot => shot.AgbMgHa);
        }

        Assert.Equal([100.1], await SentWithAsync("--min-sensitivity 0.95"));
        Assert.Equal([100.1, 200, 300], await SentWithAsync("--keep-low-quality"));
        Assert.Equal([100.1, 200, 400], await SentWithAsync("--keep-degraded"));
    }

    [Fact]
    public async Task A_filter_that_leaves_nothing_is_named_with_its_remedy()
    {
        using var elsewhere = new Intake("10,10,11,11");
        Writers.Granule(elsewhere["shots.h5"]);

        Assert.Contains(
            "no shot is left. The last 2 were filtered because their sensitivity is below 0.97. Lower --min-sensitivity.",
            await intake.RunAsync("ingest footprints shots.h5 --min-sensitivity 0.97"));
        Assert.Contains("Pass --keep-outside", await elsewhere.RunAsync("ingest footprints shots.h5"));
        Assert.Contains("sent 2 records", await elsewhere.RunAsync("ingest footprints shots.h5 --keep-outside"));
    }

    /// <summary>RH50 of 19.15 m and RH98 of 37.15 m give 271.134 Mg/ha in the ORNL DAAC's tutorial.</summary>
    [Theory]
    [InlineData("heights.h5")]
    [InlineData("heights.csv")]
    [InlineData("heights.parquet")]
    public async Task Heights_take_the_model_of_their_stratum(string file)
    {
        Writers.Granule(intake["heights.h5"], withBiomass: false);
        intake.Write("heights.csv", """
            shot_number,latitude,longitude,time,quality_flag,pft_class,region_class,rh50,rh98
            139480500300000001,0.11,0.21,2020-12-31 23:59:59,1,2,4,19.15,37.15
            139480500300000002,0.12,0.22,2021-01-01 00:00:00,1,7,4,19.15,37.15
            """);
        Writers.Parquet(intake["heights.parquet"], $"""
            SELECT * EXCLUDE (rh50, rh98), [CASE n WHEN 50 THEN rh50 WHEN 98 THEN rh98 ELSE 0 END FOR n IN range(101)] AS rh
            FROM '{intake["heights.csv"]}'
            """);

        Assert.Contains("filtered 1, because GEDI has no model for their land cover", await intake.RunAsync($"ingest footprints {file}"));
        await intake.Project.RunAsync();

        Assert.Equal(271.134, intake.Project.Number("SELECT agb_mg_ha FROM samples"), tolerance: 0.001);
        Assert.Contains("sent 2 records", await intake.RunAsync($"ingest footprints {file} --set allometry=gedi_open_woodland"));
    }

    [Theory]
    [InlineData("1.39481E+17")]
    [InlineData("139480500300000016.000000")]
    [InlineData("139480500300000000")]
    public async Task Rounded_shot_numbers_are_refused_unless_they_are_not_to_be_ids(string rounded)
    {
        intake.Write("shots.csv", string.Join('\n', Table.Split('\n').Select((line, row) => row == 0 ? line : rounded + line[18..])));

        await intake.RefusedAsync("ingest footprints shots.csv", $"\"{rounded}\" has been rounded", "--map id=");
        await intake.RunAsync("ingest footprints shots.csv --map id=");

        Assert.Equal(2, intake.Live<BiomassObservation>().Count);
    }

    [Fact]
    public async Task What_is_no_usable_granule_is_named()
    {
        Writers.Granule(intake["l2b.h5"], change: beam => beam.Remove("agbd"));
        Writers.Granule(intake["short.h5"], change: beam => beam["agbd"] = new float[2]);
        Writers.Granule(intake["doubles.h5"], change: beam => beam["shot_number"] = new double[5]);
        Writers.Granule(intake["endless.h5"], change: beam => beam["shot_number"] = new byte[5_000_001]);

        await intake.RefusedAsync("ingest footprints l2b.h5", "Only L4A and L2A");
        await intake.RefusedAsync("ingest footprints short.h5", "damaged");
        await intake.RefusedAsync("ingest footprints doubles.h5", "it has lost digits");
        await intake.RefusedAsync("ingest footprints endless.h5", "the limit is 5,000,000");
        await intake.RefusedAsync("ingest plots shots.h5", "goes to footprints");
    }
}
