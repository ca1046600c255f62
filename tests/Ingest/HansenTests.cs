namespace StreamCarbon.Tests.Ingest;

/// <summary>Pixels here are half a subcell wide and high. At the equator that is a 2,304th of a cell of 12,309.07 ha.</summary>
public sealed class HansenTests : IDisposable
{
    private const double Side = 1 / 480.0;
    private const double PixelHa = 12_309.07 / 2304;
    private const string Old = "Hansen_GFC-2020-v1.8_lossyear_10N_000E.tif";
    private const string New = "Hansen_GFC-2029-v1.17_lossyear_10N_000E.tif";
    private const string Cover = "Hansen_GFC-2020-v1.8_treecover2000_10N_000E.tif";

    private readonly Intake intake = new();

    public void Dispose() => intake.Dispose();

    [Fact]
    public async Task Pixels_are_summed_by_subcell_and_year()
    {
        await intake.RasterAsync(Old, "1 1 1 0|1 20 0 0", Side, "-ot Byte");

        Assert.Contains("read 5 loss pixels\n  sent 3 records", await intake.RunAsync($"ingest forest-loss {Old}"));

        Assert.Equal(["2001 4", "2020 1"], await PixelsByYearAsync());
    }

    [Theory]
    [InlineData("", "2001 3", "static 0.75")]
    [InlineData("--min-tree-cover 75", "2001 1", "static 0.25")]
    public async Task Tree_cover_is_a_threshold_and_gives_the_forest_fraction(string options, string loss, string fraction)
    {
        await intake.RasterAsync(Old, "1 1 1 1", Side, "-ot Byte");
        await intake.RasterAsync(Cover, "29 30 74 100", Side, "-ot Byte");

        await intake.RunAsync($"ingest forest-loss {Cover} {Old} {options}");

        Assert.Equal([loss], await PixelsByYearAsync());
        Assert.Equal([fraction], intake.Spelled("forest_fraction"));
    }

    /// <summary>The new release moves one pixel to another year, drops one, and adds one in a year that no code knows of.</summary>
    [Theory]
    [InlineData($"{Old}|{New}")]
    [InlineData($"{New} {Old}")]
    [InlineData($"{Old}|{New}|{Old}|{New}")]
    public async Task A_newer_release_replaces_the_older(string commands)
    {
        await intake.RasterAsync(Old, "5 5 7 0|0 0 0 0", Side, "-ot Byte");
        await intake.RasterAsync(New, "5 6 0 0|29 0 0 0", Side, "-ot Byte");

        foreach (string files in commands.Split('|'))
        {
            await intake.RunAsync($"ingest forest-loss {files}");
        }

        Assert.Equal(["2005 1", "2006 1", "2029 1"], await PixelsByYearAsync());
    }

    /// <summary>The newer file sees only the eastern half of the subcell.</summary>
    [Theory]
    [InlineData(Old, New)]
    [InlineData(New, Old)]
    public async Task A_window_neither_doubles_nor_loses_the_subcells_that_it_cuts(string first, string second)
    {
        await intake.RasterAsync(Old, "5 5|0 0", Side, "-ot Byte");
        await intake.RasterAsync(New, "5|29", Side, "-ot Byte", west: Side);

        await intake.RunAsync($"ingest forest-loss {first}");
        await intake.RunAsync($"ingest forest-loss {second}");

        Assert.Equal(["2005 2", "2029 1"], await PixelsByYearAsync());
    }

    [Fact]
    public async Task Neighbouring_windows_add_up()
    {
        await intake.RasterAsync("west.tif", "5|5", Side, "-ot Byte");
        await intake.RasterAsync("east.tif", "5|0", Side, "-ot Byte", west: Side);

        await intake.RunAsync("ingest forest-loss west.tif east.tif --product hansen");

        Assert.Equal(["2005 3"], await PixelsByYearAsync());
    }

    [Fact]
    public async Task A_changed_threshold_withdraws_what_no_longer_passes()
    {
        await intake.RasterAsync(Old, "1 1 2 2|0 0 0 0", Side, "-ot Byte");
        await intake.RasterAsync(Cover, "90 10 10 10|0 0 0 0", Side, "-ot Byte");

        await intake.RunAsync($"ingest forest-loss {Old}");
        Assert.Contains("with 1 withdrawal", await intake.RunAsync($"ingest forest-loss {Old} {Cover}"));

        Assert.Equal(["2001 1"], await PixelsByYearAsync());
    }

    [Fact]
    public async Task Layers_that_are_mixed_up_are_refused()
    {
        await intake.RasterAsync(Old, "0 100", Side, "-ot Byte");
        await intake.RasterAsync(Cover, "0 100 100", Side, "-ot Byte");

        await intake.RefusedAsync($"ingest forest-loss {Old}", "a pixel is 100, which is not a year of loss");
        await intake.RefusedAsync($"ingest forest-loss {Old} {Cover}", "its pixels are not those of");
        await intake.RefusedAsync($"ingest forest-loss {Old} --min-tree-cover 50", "together with its treecover2000");
        await intake.RefusedAsync($"ingest forest-loss {Cover}", "Name its lossyear too");
        await intake.RefusedAsync($"ingest burned-area {Old}", "goes to forest-loss");
    }

    [Fact]
    public async Task Subcells_of_another_size_are_not_counted_twice()
    {
        await intake.RasterAsync(Old, "1 1|1 1", Side, "-ot Byte");
        await intake.RunAsync($"ingest forest-loss {Old}");
        intake.Project.Change(("grid.subcells_per_degree", "120"));

        (await ToolResult.RunAsync("ingest", "forest-loss", intake[Old], "--project", intake[""])).Failed(2, "Retract that file first");
    }

    [Fact]
    public async Task A_clip_to_another_outline_does_not_erase_its_neighbour_unnoticed()
    {
        await intake.RasterAsync($"a_{Old}", "5 5 0 0|0 0 0 0", Side, "-ot Byte");
        await intake.RasterAsync($"b_{Old}", "0 0 5 5|0 0 0 0", Side, "-ot Byte");
        File.Copy(intake[$"b_{Old}"], intake[New]);
        await intake.RunAsync($"ingest forest-loss a_{Old}");

        await intake.RefusedAsync($"ingest forest-loss b_{Old}", "no loss where another file of its release has");
        Assert.Contains("it withdraws 1 records of other files", await intake.RunAsync($"ingest forest-loss {New}"));
    }

    [Fact]
    public async Task Each_site_is_paired_with_its_own_tree_cover()
    {
        foreach ((string site, double west, string cover) in new[] { ("a", 0, "90 90"), ("b", 0.1, "90 10") })
        {
            await intake.RasterAsync($"{site}_lossyear.tif", "5 5", Side, "-ot Byte", west);
            await intake.RasterAsync($"{site}_treecover2000.tif", cover, Side, "-ot Byte", west);
        }

        await intake.RunAsync("ingest forest-loss a_lossyear.tif a_treecover2000.tif b_lossyear.tif b_treecover2000.tif");

        Assert.Equal(["2005 3"], await PixelsByYearAsync());
    }

    private async Task<IEnumerable<string>> PixelsByYearAsync()
    {
        await intake.Project.RunAsync();
        return intake.Project.Query("SELECT year, sum(cleared_ha) FROM disturbance GROUP BY ALL ORDER BY ALL")
            .Select(row => FormattableString.Invariant($"{row[0]} {(double)row[1]! / PixelHa:0.####}"));
    }
}
