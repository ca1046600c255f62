using System.IO.Compression;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

public sealed class InventoryTests : IDisposable
{
    private const string Plots = """
        CN,INVYR,STATECD,UNITCD,COUNTYCD,PLOT,PLOT_STATUS_CD,MEASYEAR,LAT,LON
        1001,2010,56,2,1,7,1,2011,0.1,0.1
        1002,2010,56,2,1,8,2,2011,0.2,0.2
        1003,2010,56,2,1,9,3,2011,0.3,0.3
        """;

    private const string Trees = """
        CN,PLT_CN,STATUSCD,TPA_UNADJ,DRYBIO_AG
        1,1001,1,6,1000
        2,1001,1,75,40
        3,1001,2,6,5000
        4,1001,1,,300
        """;

    private const string TreeList = """
        Plot,Lat,Lon,Year,Plot area (ha),DBH,Height,WD,Status
        A,0.1,0.1,2010,0.1,30,25,0.6,alive
        A,0.1,0.1,2010,0.1,10,10,0.5,alive
        A,0.1,0.1,2010,0.1,80,,,dead
        A,0.1,0.1,2015,0.1,30,25,0.6,alive
        """;

    private readonly Intake intake = new();

    public InventoryTests()
    {
        intake.Write("XX_PLOT.csv", Plots);
        intake.Write("XX_TREE.csv", Trees);
    }

    public void Dispose() => intake.Dispose();

    /// <summary>By hand: 9,000 lb an acre is 4,082.33 kg on 0.404686 ha.</summary>
    [Theory]
    [InlineData("XX_PLOT.csv XX_TREE.csv")]
    [InlineData("XX_TREE.csv XX_PLOT.csv")]
    public async Task Live_trees_are_summed_with_true_zeros_kept_and_unsampled_plots_left_out(string files)
    {
        string said = await intake.RunAsync($"ingest plots {files}");

        Assert.Contains("filtered 1, because they were not sampled", said);
        Assert.Contains("filtered 1, because they are not alive", said);
        Assert.Equal(
            [("fia:1001", 2011, 10.0877), ("fia:1002", 2011, 0)],
            intake.Live<BiomassObservation>().Select(plot => (plot.Key, plot.Value.Year, Math.Round(plot.Value.AgbMgHa, 4))));
    }

    [Fact]
    public async Task A_plot_never_passes_for_empty_because_its_trees_are_missing()
    {
        intake.Write("YY_TREE.csv", Trees.Replace("1001", "2001"));
        intake.Write("rounded.csv", Trees.Replace("1001", "4.04047E+13"));
        intake.Write("bad.csv", Trees.Replace(",40", ",forty"));

        await intake.RefusedAsync("ingest plots XX_PLOT.csv", "needs the TREE table");
        await intake.RefusedAsync("ingest plots XX_TREE.csv", "needs the PLOT table");
        await intake.RefusedAsync("ingest plots XX_PLOT.csv YY_TREE.csv", "of its state");
        await intake.RefusedAsync("ingest plots XX_PLOT.csv XX_TREE.csv XX_TREE.csv", "Give each TREE table once");
        await intake.RefusedAsync("ingest plots XX_PLOT.csv rounded.csv", "has been rounded");
        await intake.RefusedAsync("ingest plots XX_PLOT.csv bad.csv", "row 3", "\"forty\"");
        await intake.RunAsync("ingest plots XX_PLOT.csv bad.csv --skip-bad");

        Assert.Equal(["fia:1002"], intake.Live<BiomassObservation>().Keys);
    }

    /// <summary>By hand, 0.0673 x 13,500^0.976 is 723.137 kg, and 0.0673 x 500^0.976 is 28.987 kg.</summary>
    [Theory]
    [InlineData("", "", "")]
    [InlineData("DBH", "D (mm)", "")]
    [InlineData("DBH", "girth", "--map dbh_cm=girth --unit dbh_cm=mm")]
    public async Task A_tree_list_goes_through_Chaves_equation(string column, string inMillimetres, string options)
    {
        intake.Write("trees.csv", column == "" ? TreeList : InMillimetres().Replace(column, inMillimetres));

        Assert.Contains("filtered 1, because they are dead", await intake.RunAsync($"ingest plots trees.csv {options}"));

        Assert.Equal(
            [("A:2010", 7.521), ("A:2015", 7.231)],
            intake.Live<BiomassObservation>().Select(plot => (plot.Key, Math.Round(plot.Value.AgbMgHa, 3))));
    }

    [Fact]
    public async Task A_tree_list_that_cannot_be_trusted_is_named()
    {
        intake.Write("mm.csv", InMillimetres());
        intake.Write("no-area.csv", TreeList.Replace("Plot area (ha)", "note"));
        intake.Write("no-height.csv", TreeList.Replace("10,10,", "10,,"));

        await intake.RefusedAsync("ingest plots mm.csv", "--unit dbh_cm=mm");
        await intake.RefusedAsync("ingest plots no-area.csv", "--set area_ha=VALUE");
        await intake.RefusedAsync("ingest plots no-height.csv", "row 3, column \"Height\": a value is required");
        await intake.RunAsync("ingest plots no-height.csv --skip-bad");

        Assert.Equal(["A:2015"], intake.Live<BiomassObservation>().Keys);
    }

    [Fact]
    public async Task The_archive_of_a_state_gives_its_plots()
    {
        intake.Write("XX_SEEDLING.csv", "CN,PLT_CN\n1,1001\n");
        using (ZipArchive zip = ZipFile.Open(intake["XX_CSV.zip"], ZipArchiveMode.Create))
        {
            Array.ForEach(["XX_PLOT.csv", "XX_SEEDLING.csv", "XX_TREE.csv"], name => zip.CreateEntryFromFile(intake[name], name));
        }

        await intake.RunAsync("ingest plots XX_CSV.zip");

        Assert.Equal(["fia:1001", "fia:1002"], intake.Live<BiomassObservation>().Keys);
    }

    [Fact]
    public async Task A_distant_plot_of_the_same_name_replaces_only_by_a_higher_revision()
    {
        intake.Write("north.csv", "plot,lat,lon,year,agb\n1,0.7,0.1,2010,5\n");
        intake.Write("south.csv", "plot,lat,lon,year,agb\n1,0.1,0.1,2010,9\n");
        await intake.RunAsync("ingest plots north.csv");

        await intake.RefusedAsync("ingest plots south.csv", "is already a plot of \"north.csv\"");
        await intake.RunAsync("ingest plots south.csv --set revision=1");

        Assert.Equal(9, Assert.Single(intake.Live<BiomassObservation>()).Value.AgbMgHa);
    }

    private static string InMillimetres() => TreeList.Replace(",30,", ",300,").Replace(",10,10,", ",100,10,");
}
