using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Pipeline;

public sealed class AllometryTests : IDisposable
{
    private readonly TestProject project = new();

    public void Dispose() => project.Dispose();

    /// <summary>The first is the worked value of the ORNL DAAC's tutorial. The others are the table's equations, by hand.</summary>
    [Theory]
    [InlineData("gedi_broadleaf_africa_south_asia", "rh_50,rh_98", "19.15,37.15", 271.134)]
    [InlineData("gedi_evergreen_broadleaf_south_america", "rh50_m,rh98_m", "-90,-80", 0)]
    [InlineData("tropical_moist_america", "lorey_height_m", "10", 47.092)]
    [InlineData("tropical_moist_america", "lorey_height_m,wood_density_g_cm3", "10,0.295", 23.546)]
    [InlineData("tropical_moist_america", "lorey_height_m", "60", 650)]
    [InlineData("tropical_dry", "hv_backscatter", "0.02", 7.382)]
    [InlineData("tropical_moist_africa", "hv_backscatter", "0.01", 27.626)]
    public async Task A_footprints_signal_becomes_biomass(string allometry, string columns, string values, double agbMgHa)
    {
        (await IngestAsync(allometry, columns, values)).Succeeded();
        await project.RunAsync();

        Assert.Equal(agbMgHa, project.Number("SELECT agb_mg_ha FROM samples"), tolerance: 0.001);
    }

    [Theory]
    [InlineData("oak", "lorey_height_m", "\"oak\" is not an allometry for lorey_height_m. Use tropical_moist_america")]
    [InlineData("mangrove", "hv_backscatter", "\"mangrove\" is not an allometry for hv_backscatter")]
    [InlineData("gedi_evergreen_broadleaf_south_america", "rh98_m", "rh50_m\": a value is required")]
    public async Task An_allometry_that_does_not_fit_is_an_error(string allometry, string column, string message) =>
        (await IngestAsync(allometry, column, "0.5")).Failed(2, message);

    [Fact]
    public async Task A_rejected_footprint_counts_once_its_allometry_is_added_and_the_old_commit_still_replays()
    {
        project.Send(
            Wire.Of(Topic.Footprints, "a", new { id = "a", lat = 0.1, lon = 0.1, year = 2000, lorey_height_m = 10, allometry = "oak" }));
        await project.RunAsync();
        Assert.Equal(1, project.Counts.Rejected);

        foreach (int coefficient in (int[])[2, 3])
        {
            File.WriteAllText(project["mine.toml"], $"[oak]\nsource = \"A test\"\nheight = {{ a = {coefficient}, b = 2 }}\n");
            await project.Change(("allometry.file", "mine.toml")).RunAsync();
            Assert.Equal([[100.0 * coefficient, 0L]], project.Query("SELECT agb_mg_ha, (SELECT count(*) FROM rejects) FROM samples"));
        }

        Assert.Empty((await project.ReplayAsync(project.Commits.Read(2))).Result.Differences!);
    }

    [Theory]
    [InlineData("[oak]\nheight = { a = 1, b = 2 }", "mine.toml, oak: source is missing")]
    [InlineData("[oak]\nsource = \"x\"\nheight = { a = 1, c = 2 }", "oak.height: unknown key c")]
    [InlineData("[oak]\nsource = \"x\"\nroots = [{ below_mg_ha = 50, ratio = 0.2 }]", "the last rule of roots")]
    [InlineData("[mangrove]\nsource = \"x\"", "\"14=mangrove\": use an allometry with a root rule")]
    public async Task A_fault_in_the_table_is_named(string toml, string message)
    {
        File.WriteAllText(project["mine.toml"], toml);

        Assert.Contains(
            message, (await Assert.ThrowsAsync<InputException>(() => project.Change(("allometry.file", "mine.toml")).RunAsync())).Message);
    }

    private Task<ToolResult> IngestAsync(string allometry, string columns, string values) => ToolResult.PipeAsync(
        $"lat,lon,year,{columns}\n0.1,0.1,2000,{values}\n",
        "ingest", "footprints", "-", "--set", $"allometry={allometry}", "--project", project.Folder.Root);
}
