using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Tests.Ingest;

/// <summary>The NetCDF files are simulated, with LUH2's names, axes and units.</summary>
public sealed class LandUseTests : IDisposable
{
    private static readonly string[] States = "primf primn secdf secdn urban c3ann c4ann c3per c4per c3nfx pastr range".Split(' ');

    private readonly Intake intake = new(box: "0,0,0.5,0.2", years: "2000-2001");

    public void Dispose() => intake.Dispose();

    [Fact]
    public async Task A_table_gives_transitions_in_any_unit_or_shares_of_cells()
    {
        intake.Write("moves.csv", """
            id;lat;lon;year;From;To;area_km2;carbon_mgc;pft
            a;0,1;0,1;2000;Primary;crop;1,5;;boreal
            b;0,1;0,1;2001;secondary;harvest;0;900;
            """);
        intake.Write("cover.csv", "id,lat,lon,Primary,fields,other,pft_grass,note\nc,0.1,0.3,0.333,0.333,0.333,1,x");

        await intake.RunAsync("ingest land-use moves.csv");
        Assert.Contains("not used: \"note\"", await intake.RunAsync("ingest land-use cover.csv --map crop=fields"));

        SortedDictionary<string, LandUseRecord> live = intake.Live<LandUseRecord>();
        Assert.Equal([new Transition(LandSource.Primary, LandTarget.Crop, 150, Pft: 0)], live["a"].Transitions);
        Assert.Equal([new Transition(LandSource.Secondary, LandTarget.Harvest, 0, 900)], live["b"].Transitions);
        Assert.Equal([0.333333, 0, 0, 0.333333], live["c"].Covers.Select(share => Math.Round(share, 6)));
    }

    [Theory]
    [InlineData("primary,crop\n0.1,0.1,2000,0.5,0.4", "row 2", "cover shares of the cell at lat 0.125, lon 0.125 sum to 0.9")]
    [InlineData("pft_boreal,pft_grass\n0.1,0.1,2000,0.5,0.6", "PFT shares of the cell", "1.1")]
    [InlineData("primary\n0.1,0.1,2000,100", "column \"primary\"", "100 is not a share")]
    [InlineData("primary,pft\n0.1,0.1,2000,1,savanna", "either from, to and any pft, or values")]
    [InlineData("pft_kelp\n0.1,0.1,2000,1", "no parameters for the PFT \"kelp\"")]
    [InlineData("primary_to_crops\n0.1,0.1,2000,0.1", "\"primary_to_crops\": this is no cover")]
    [InlineData("primary_to_crop\n0.1,0.1,,0.1", "needs a date or a year")]
    [InlineData("from,to,area_ha\n0.1,0.1,2000,crop,primary,1", "column \"to\"", "is not harvest or secondary")]
    [InlineData("from,to,area_ha\n0.1,0.1,2000,crop,harvest,1", "harvested only from")]
    [InlineData("from,to,carbon_mgc\n0.1,0.1,2000,primary,crop,1", "only a harvest can be given in carbon")]
    [InlineData("from,to\n0.1,0.1,2000,primary,crop", "no column gives area_ha")]
    public async Task A_bad_table_is_refused_with_its_cause(string text, params string[] mentioning)
    {
        intake.Write("bad.csv", $"lat,lon,year,{text}");

        await intake.RefusedAsync("ingest land-use bad.csv", mentioning);
    }

    [Fact]
    public async Task Luh2_gives_the_first_years_cover_and_every_years_transitions()
    {
        await WriteLuh2Async("states.nc", States.Select(state => (state, state is "primf" or "range" ? 0.25 : 0.03125)));
        await WriteLuh2Async(
            "transitions.nc",
            [
                ("primf_to_c3ann", 0.015625), ("primn_to_urban", 0.015625), ("c3ann_to_c4ann", 0.5), ("secmf_harv", 0.0625),
                ("secmf_bioh", 7000), ("primf_bioh", 5000),
            ]);

        string output = await intake.RunAsync("ingest land-use states.nc transitions.nc");

        // Of the two cells in the box, the eastern one is sea.
        LandUseRecord[] records = [.. intake.Live<LandUseRecord>().Values];
        Assert.Contains("LUH2", output);
        Assert.Equal([2000, 2000, 2001], records.Select(record => record.Year));
        Assert.All(records, record => Assert.Equal(new Vertex(0.125, 0.125), record.Place));
        Assert.Equal([0.28125, 0.0625, 0.28125, 0.1875], records[0].Covers);
        Assert.Equal(
            [
                new(LandSource.Primary, LandTarget.Crop, 0.03125), new(LandSource.Primary, LandTarget.Harvest, 0, 5),
                new(LandSource.Secondary, LandTarget.Harvest, 0.0625),
            ],
            records[2].Transitions);

        // The box cuts the cell at 0.2 of its 0.25 degrees, and shares are of what is left.
        await intake.Project.Change(("bookkeeping.default_pft", "boreal")).RunAsync();
        Assert.Equal(
            0.03125 * Ellipsoid.RectangleHa(0, 0.2, 0.25),
            intake.Project.Number("SELECT cleared_ha FROM attribution WHERE year = 2001"),
            1e-6);
    }

    [Fact]
    public async Task Luh2_with_a_state_missing_or_on_another_grid_is_refused()
    {
        await WriteLuh2Async("some.nc", States[1..].Select(state => (state, 0.01)));
        await WriteLuh2Async("over.nc", States.Select(state => (state, 0.1)));
        await WriteLuh2Async("coarse.nc", [("primf_to_c3ann", 0.1)], longitudes: "0.25, 0.75");
        await WriteLuh2Async("rain.nc", [("rain", 3)]);

        await intake.RefusedAsync("ingest land-use some.nc", "but not \"primf\"");
        await intake.RefusedAsync("ingest land-use over.nc", "the cell at lat 0.125, lon 0.125", "sum to 1.2");
        await intake.RefusedAsync("ingest land-use coarse.nc", "0.5 degrees are not those of bookkeeping.resolution");
        await intake.RefusedAsync("ingest land-use rain.nc", "none of LUH2's");
    }

    [Fact]
    public async Task Many_rows_of_shares_go_in_batches_and_keep_their_gaps()
    {
        IEnumerable<string> rows =
            Enumerable.Range(0, BatchPacker.WorthwhileRecords).Select(row => $"{row},0.1,0.1,2000,{(row % 2 == 0 ? "0.5," : ",0.25")}");
        intake.Write("many.csv", string.Join('\n', rows.Prepend("id,lat,lon,year,primary_to_crop,crop_to_pasture")));

        await intake.RunAsync("ingest land-use many.csv");

        Assert.Equal([new Transition(LandSource.Crop, LandTarget.Pasture, 0.25)], intake.Live<LandUseRecord>()["9999"].Transitions);
    }

    /// <summary>Three years from 1999, on two rows from the north. Only the south-western cell is land.</summary>
    private async Task WriteLuh2Async(string name, IEnumerable<(string Name, double Value)> variables, string longitudes = "0.125, 0.375")
    {
        string Values(double value) => string.Join(", ", Enumerable.Repeat(FormattableString.Invariant($"_, _, {value}, _"), 3));
        intake.Write("luh2.cdl", $$"""
            netcdf luh2 {
            dimensions: time = 3; lat = 2; lon = 2;
            variables:
              double time(time); time:units = "years since 850-01-01 0:0:0"; time:calendar = "noleap";
              double lat(lat); lat:units = "degrees_north"; double lon(lon); lon:units = "degrees_east";
              {{string.Concat(variables.Select(each => $"float {each.Name}(time, lat, lon); {each.Name}:_FillValue = 1.e20f; "))}}
            data: time = 1149, 1150, 1151; lat = 0.375, 0.125; lon = {{longitudes}};
              {{string.Concat(variables.Select(variable => $"{variable.Name} = {Values(variable.Value)}; "))}}
            }
            """);
        await intake.ShellAsync($"ncgen -k nc4 -o {name} luh2.cdl");
    }
}
