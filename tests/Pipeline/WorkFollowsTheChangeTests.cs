using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Tests.Pipeline;

public sealed class WorkFollowsTheChangeTests : IAsyncLifetime
{
    private static readonly DateTime LongAgo = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly string[] Tiles = ["r225c450", "r225c451", "r226c450", "r226c451"];

    private readonly TestProject project = new();

    public async ValueTask InitializeAsync()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        Array.ForEach(TableFiles(), file => File.SetLastWriteTimeUtc(file, LongAgo));
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_loss_in_a_mapped_year_rewrites_that_years_fluxes_in_its_tile_and_the_totals()
    {
        await project.Send(Wire.Loss("alert", 0.25, 0.65, 2001, 40)).RunAsync();

        Assert.Equal(["disturbance/year=2001/r225c451", "fluxes/year=2001/r225c451", "totals/year=2001/totals"], Rewritten());
        Assert.Empty(project.Events.OfType<Predicted>());
        Assert.Equal(1, project.Events.OfType<TilesPlanned>().Single().Count);
    }

    [Fact]
    public async Task A_loss_in_a_carried_year_also_lowers_the_later_stocks()
    {
        await project.Send(Wire.Loss("alert", 0.25, 0.65, 2003, 40)).RunAsync();

        Assert.Equal(
            [
                "disturbance/year=2003/r225c451", "fluxes/year=2003/r225c451", "stocks/year=2003/r225c451", "stocks/year=2004/r225c451",
                "totals/year=2003/totals", "totals/year=2004/totals",
            ],
            Rewritten());
        Assert.Empty(project.Events.OfType<Predicted>());
    }

    [Fact]
    public async Task A_year_of_covariates_repredicts_only_that_year()
    {
        await project.Send(SmallWorld.Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, 2001, new { canopy_m = 5 }))).RunAsync();

        Assert.Equal([2001, 2001, 2001, 2001], project.Events.OfType<Predicted>().Select(news => news.Year));
        Assert.Equal(
            [
                .. Tiles.Select(tile => $"fluxes/year=2001/{tile}"),
                .. Tiles.Select(tile => $"fluxes/year=2002/{tile}"),
                .. Tiles.Select(tile => $"stocks/year=2001/{tile}"),
                "totals/year=2001/totals",
                "totals/year=2002/totals",
                .. Tiles.Append("zones").Select(part => $"trends/{part}"),
            ],
            Rewritten());
    }

    [Fact]
    public async Task A_plot_that_triggers_nothing_rewrites_only_its_samples()
    {
        await project.Send(Wire.Plot("one more", 0.75, 0.05, 2002, 210)).RunAsync();

        Assert.Equal(["samples/year=2002/r226c450"], Rewritten());
    }

    [Fact]
    public async Task Sending_everything_again_is_counted_and_rewrites_nothing()
    {
        await project.Send(SmallWorld.Everything).RunAsync();

        Assert.Empty(Rewritten());
        Assert.Equal(0, project.Events.OfType<TilesPlanned>().Single().Count);
        Assert.Equal(SmallWorld.Everything.Count(), project.Counts.Duplicate);
    }

    [Fact]
    public async Task A_run_with_nothing_new_makes_no_commit_and_does_not_even_read_the_model()
    {
        Directory.Delete(project["out/history/models"], recursive: true);

        Assert.Equal(1, (await project.RunAsync()).Number);
        Assert.Empty(Rewritten());
    }

    [Fact]
    public async Task Neither_a_run_with_nothing_new_nor_status_needs_any_tile()
    {
        Space[] tileSpaces = [Space.Sheet, Space.TileRecord, Space.Catalog, Space.Samples, Space.LabelledCells, Space.PartialTotals];
        using (StateStore state = StateStore.TryOpen(project.Folder.State, project.Settings, out _)!)
        {
            var keys = tileSpaces.SelectMany(space => state.Live.Scan(Keys.Of(space))).Select(entry => entry.Key).ToList();
            Assert.NotEmpty(keys);
            state.Write(batch => keys.ForEach(key => batch.Set(key, [byte.MaxValue])));
        }

        Array.ForEach(Directory.GetFiles(project["out/history"], "*.parquet", SearchOption.AllDirectories), File.Delete);

        Assert.Equal(1, (await project.RunAsync()).Number);
        Assert.DoesNotContain(project.Events, news => news is TileRevised or TrainingStarted or Notice);

        Directory.Delete(project.Folder.State, recursive: true);
        Directory.Delete(project["out/history"], recursive: true);
        Assert.Contains("\"commit\": 1,", (await ToolResult.RunAsync("status", "--json", "--project", project.Folder.Root)).Succeeded());
    }

    private string[] TableFiles() => Directory.GetFiles(project["out/tables"], "*.parquet", SearchOption.AllDirectories);

    private string[] Rewritten() =>
    [
        .. TableFiles()
            .Where(file => File.GetLastWriteTimeUtc(file) != LongAgo)
            .Select(file => Path.ChangeExtension(Path.GetRelativePath(project["out/tables"], file), null).Replace('\\', '/'))
            .Order(StringComparer.Ordinal),
    ];
}
