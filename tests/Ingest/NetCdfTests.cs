using StreamCarbon.Ingest.Importing.Rasters;

namespace StreamCarbon.Tests.Ingest;

/// <summary>The NetCDF library's own <c>ncgen</c> writes the files, on two rows and two columns of the project's cells.</summary>
public sealed class NetCdfTests : IDisposable
{
    private readonly Intake intake = new("-0.2,0,0.8,0.8");

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData("float v(lat, lon); v:_FillValue = -1.f;", "v = 1, 2, 3, -1;")]
    [InlineData("float v(lat, lon);", "v = 1, 2, 3, _;")]
    [InlineData("double v(lon, lat); v:missing_value = 1e20;", "v = 1, 3, 2, 1e20;")]
    [InlineData("short v(level, lat, lon); v:scale_factor = 0.5; v:add_offset = -9.; v:valid_range = 0s, 30s;", "v = 20, 22, 24, 31;")]
    [InlineData("short v(lat, lon); v:scale_factor = 0.01f; v:valid_range = 0.f, 5.f;", "v = 100, 200, 300, 501;")]
    [InlineData("byte v(lat, lon); v:_Unsigned = \"true\"; v:add_offset = -200.; v:_FillValue = -1b;", "v = -55, -54, -53, -1;")]
    [InlineData(
        "int v(lat, lon); v:_DeflateLevel = 4; v:_Shuffle = \"true\"; v:_ChunkSizes = 1, 2;", "v = 1, 2, 3, _;")]
    public async Task Packing_and_fill_values_are_undone(string variable, string data)
    {
        await WriteAsync(variable, data);

        await intake.RunAsync("ingest covariates in.nc");

        Assert.Equal(["static 1", "static 2", "static 3"], intake.Spelled("v"));
    }

    [Fact]
    public async Task Longitudes_may_run_to_360_and_latitudes_southward()
    {
        await WriteAsync("float v(lat, lon);", "v = 1, 2, 3, 4;", lats: "0.15, 0.05", lons: "359.85, 359.95");

        await intake.RunAsync("ingest covariates in.nc --layer rain");

        Assert.Equal(["static 3", "static 4", "static 1", "static 2"], intake.Spelled("rain"));
        Assert.Equal(-0.15, intake.Project.Settings.Grid.Cells.CentreLon(intake.Layer("rain")[0].Cell.Column));
    }

    /// <summary>The months hold 1 to 13. Each is stamped with its end, so only the bounds keep December in 2001.</summary>
    [Fact]
    public async Task A_whole_year_of_months_is_summarised_and_a_part_is_left_out()
    {
        string Series(Func<int, string> step) => string.Join(", ", Enumerable.Range(1, 13).Select(step));
        await WriteAsync(
            """
            double time(time); time:units = "days since 2001-01-01"; time:calendar = "360_day"; time:bounds = "span";
            double span(time, two); float v(time, lat, lon); float w(time, lat, lon);
            """,
            $"time = {Series(n => $"{30 * n}")}; span = {Series(n => $"{30 * (n - 1)}, {30 * n}")}; v = {Series(n => $"{n}, _, _, _")};");

        string said = await intake.RunAsync("ingest covariates in.nc --map vod=v");

        Assert.Contains("filtered 1, because 2002 does not have all twelve months", said);
        Assert.Equal(
            ["2001 6.5", "2001 7", "2001 3.6056"],
            [.. intake.Spelled("vod"), .. intake.Spelled("vod_growing"), .. intake.Spelled("vod_sd")]);
    }

    [Fact]
    public async Task A_step_a_year_gives_annual_layers()
    {
        await WriteAsync(
            "int time(time); time:units = \"hours since 2000-01-01 00:00:00\"; float v(time, lat, lon);",
            "time = 4000, 13000; v = 5, _, _, _, 6, _, _, _;");

        await intake.RunAsync("ingest covariates in.nc");

        Assert.Equal(["2000 5", "2001 6"], intake.Spelled("v"));
    }

    /// <summary>By hand, but for the last two: the NCEP reanalysis stamps 1 January 1948 as 17,067,072 hours.</summary>
    [Theory]
    [InlineData("days since 2003-01-01", null, 59, 2003, 3)]
    [InlineData("days since 2004-1-1", "gregorian", 59, 2004, 2)]
    [InlineData("days since 2004-01-01", "noleap", 59, 2004, 3)]
    [InlineData("days since 1850-01-01", "365_day", 54_749, 1999, 12)]
    [InlineData("days since 2001-02-01", "all_leap", 28, 2001, 2)]
    [InlineData("seconds since 1970-01-01T00:00:00Z", "proleptic_gregorian", 978_307_200, 2001, 1)]
    [InlineData("minutes since 2000-12-31 23:30", null, 30, 2001, 1)]
    [InlineData("months since 1960-01-01", "360", 491.5, 2000, 12)]
    [InlineData("years since 850-01-01 0:0:0", "noleap", 1165, 2015, 1)]
    [InlineData("hours since 1-1-1 00:00:0.0", null, 17_067_072, 1948, 1)]
    [InlineData("hours since 1-1-1 00:00:0.0", null, 17_067_071, 1947, 12)]
    public void Times_follow_their_calendar(string units, string? calendar, double value, int year, int month) =>
        Assert.Equal(new BandTime(year, month), CfTime.Reader(units, calendar)!(value));

    [Theory]
    [InlineData("float v(two, lat, lon);", "", "", "also varies by \"two\"")]
    [InlineData("float v(lat, lon); v:_Endianness = \"big\";", "v = 1, 2, 3, 4;", "", "is big-endian")]
    [InlineData("float v(two, level);", "", "", "no variable on a grid")]
    [InlineData("float v(lat, lon);", "", "--map rain=pr", "it has no variable \"pr\". It has \"v\"")]
    [InlineData("int time(time); time:units = \"moons since 2000\"; float v(time, lat, lon);", "time = 1;", "", "\"moons since 2000\"")]
    public async Task What_cannot_be_read_is_named(string variables, string data, string options, string message)
    {
        await WriteAsync(variables, data);

        await intake.RefusedAsync($"ingest covariates in.nc {options}", message);
    }

    [Fact]
    public async Task The_classic_format_is_named_with_a_command_that_converts_it()
    {
        await WriteAsync("float v(lat, lon);", "v = 1, _, _, _;", kind: "nc3");

        await intake.ShellAsync((await intake.RefusedAsync("ingest covariates in.nc", "NetCDF-3")).Split("Convert it: ")[1]);
        await intake.RunAsync("ingest covariates out.nc");

        Assert.Equal(["static 1"], intake.Spelled("v"));
    }

    [Theory]
    [InlineData("int t; t:units = \"days since 2010-01-01\"; float v(lat, lon); v:coordinates = \"t\";", "t = 70;")]
    [InlineData("double time(time); time:units = \"day as %Y%m%d.%f\"; float v(time, lat, lon);", "time = 20100312.5;")]
    public async Task One_dated_step_is_a_year_only_if_the_user_says_so(string variables, string time)
    {
        await WriteAsync(variables, $"{time} v = 5, _, _, _;");

        await intake.RefusedAsync("ingest covariates in.nc", "stamped March 2010", "--year 2010");
        await intake.RunAsync("ingest covariates in.nc --year 2010");

        Assert.Equal(["2010 5"], intake.Spelled("v"));
    }

    [Fact]
    public async Task One_step_whose_bounds_span_a_year_is_that_year()
    {
        await WriteAsync(
            "int time(time); time:units = \"days since 2010-01-01\"; time:bounds = \"span\"; int span(time, two); float v(time, lat, lon);",
            "time = 365; span = 0, 365; v = 5, _, _, _;");

        await intake.RunAsync("ingest covariates in.nc");

        Assert.Equal(["2010 5"], intake.Spelled("v"));
    }

    private Task<string> WriteAsync(
        string variables, string data, string lats = "0.05, 0.15", string lons = "0.05, 0.15", string kind = "nc4")
    {
        intake.Write("in.cdl", $$"""
            netcdf in {
            dimensions: lat = 2; lon = 2; level = 1; two = 2; time = UNLIMITED;
            variables: float lat(lat); lat:units = "degrees_north"; float lon(lon); {{variables}}
            data: lat = {{lats}}; lon = {{lons}}; {{data}}
            }
            """);
        return intake.ShellAsync($"ncgen -k {kind} -o in.nc in.cdl");
    }
}
