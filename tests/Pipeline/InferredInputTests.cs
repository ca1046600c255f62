using StreamCarbon.Pipeline;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Gap filling and the extension of degradation, on simulated layers whose relation is known.</summary>
public sealed class InferredInputTests : IDisposable
{
    private readonly TestProject project = new();

    public void Dispose() => project.Dispose();

    [Fact]
    public async Task A_missing_layer_is_filled_from_the_required_one_tested_on_a_year_and_flagged()
    {
        // Radar is twice the canopy, and the plots follow it. It is missing in 2003, and the canopy is missing in 2004.
        static double Canopy(int cell, int year) => 5 + ((cell + year) % 4 * 10);
        IEnumerable<Wire> layers =
            from year in Enumerable.Range(2000, 5)
            from cell in SmallWorld.Cells.Index()
            let canopy = Canopy(cell.Index, year)
            select Wire.Covariates(
                cell.Item.Lat,
                cell.Item.Lon,
                year,
                new { canopy = year == 2004 ? (double?)null : canopy, radar = year == 2003 ? (double?)null : 2 * canopy });
        IEnumerable<Wire> plots =
            SmallWorld.Cells.Select((cell, index) => Wire.Plot($"{index}", cell.Lat, cell.Lon, 2000, 10 * Canopy(index, 2000)));
        const string Sql = "SELECT year, min(basis), bool_or(gap_filled) FROM stocks WHERE year > 2001 GROUP BY 1 ORDER BY 1";
        await project.Send(layers).Send(plots).RunAsync();
        Assert.Equal([[2002L, "mapped", false], [2003L, "carried", false], [2004L, "carried", false]], project.Query(Sql));

        Commit commit = await project.Change(("gap_filling.enabled", "true"), ("gap_filling.required_layers", "canopy")).RunAsync();

        Assert.Equal([[2002L, "mapped", false], [2003L, "mapped", true], [2004L, "carried", false]], project.Query(Sql));
        Assert.Equal(
            10 * Canopy(0, 2003),
            project.Number("SELECT agb_mg_ha FROM stocks WHERE year = 2003 ORDER BY cell_id LIMIT 1"),
            tolerance: 1e-6);
        Assert.Equal(2002, commit.Model!.GapFilling["radar"]!.Year);
        Assert.InRange(commit.Model.GapFilling["radar"]!.R2!.Value, 0.999, 1);
    }

    [Fact]
    public async Task Degradation_is_extended_only_on_request_only_to_unobserved_years_and_is_flagged()
    {
        // Each year the canopy drops by 2 m in a quarter of the cells. In 2001 and 2002, 1,000 ha of those are known to be degraded.
        static bool Drops(int cell, int year) => (cell + year) % 4 == 0;
        var cellYears = from year in Enumerable.Range(2000, 4)
                        from cell in SmallWorld.Cells.Index()
                        select (
            Year: year, cell.Index, cell.Item.Lat, cell.Item.Lon);
        project.Send(SmallWorld.Plots(2000)).Send(
            from at in cellYears
            select Wire.Covariates(
                at.Lat,
                at.Lon,
                at.Year,
                new { canopy = 30 - (2 * Enumerable.Range(2001, at.Year - 2000).Count(year => Drops(at.Index, year))) }));
        project.Send(
            from at in cellYears
            where at.Year is 2001 or 2002 && Drops(at.Index, at.Year)
            select Wire.Loss($"{at}", at.Lat, at.Lon, at.Year, 1000, "degradation"));
        const string Extended =
            "SELECT year, round(extended_degraded_ha / 100), degraded_ha FROM totals WHERE year IN (2002, 2003) ORDER BY 1";
        await project.RunAsync();
        Assert.Equal([[2002L, 0.0, 16_000.0], [2003L, 0.0, 0.0]], project.Query(Extended));

        Commit commit = await project.Change(("degradation.extend", "true")).RunAsync();

        Assert.Equal([[2002L, 0.0, 16_000.0], [2003L, 160.0, 0.0]], project.Query(Extended));
        Assert.Equal([2001, 2002], commit.Model!.Degradation!.ObservedYears);
        Assert.Equal([[2003L, 64L]], project.Query("SELECT year, count(*) FROM fluxes WHERE degradation_extended GROUP BY 1"));

        // An observation replaces the prediction for its cell, and a year's covariates reach into the next year.
        await project.Send(Wire.Loss("seen", 0.05, 0.15, 2003, 5, "degradation"), Wire.Covariates(0.05, 0.55, 2002, new { canopy = 28 }))
            .RunAsync();
        Assert.Equal([2003L, 140.0, 5.0], project.Query(Extended)[1]);
        Assert.Equal([2002, 2003], project.Events.OfType<Predicted>().Select(news => news.Year).Order());
    }

    [Fact]
    public async Task Too_few_samples_for_a_variogram_leave_the_sds_of_totals_null_and_say_why()
    {
        project.Change(("model.min_samples", "5"))
            .Send(SmallWorld.Covariates(2000))
            .Send(SmallWorld.Plots(2000).Where((_, index) => index % 11 == 0));

        string output = (await ToolResult.RunAsync("run", "--project", project.Folder.Root)).Succeeded();

        Assert.Contains("totals have no SD, because too few samples", output);
        Assert.Equal([[0L, 5 * 64L]], project.Query("SELECT count(carbon_sd_mgc), (SELECT count(agb_sd_mg_ha) FROM stocks) FROM totals"));
    }
}
