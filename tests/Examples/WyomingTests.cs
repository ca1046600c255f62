using StreamCarbon.Contracts;

namespace StreamCarbon.Tests.Examples;

/// <summary>Runs the example's own script on the real data.</summary>
public sealed class WyomingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The areas are GDAL's, of the perimeters in EPSG:6933.</summary>
    [Fact]
    public async Task Raw_tables_and_perimeters_become_fluxes()
    {
        var project = new ProjectFolder(scratch["project"]);
        await Example.RunAsync("wyoming", RealData("wyoming"), project.Root);

        object?[][] fires = Published.Query(
            project,
            "SELECT year, burned_ha, emission_mgc, emission_sd_mgc FROM totals WHERE zone = 'all' AND emission_mgc > 0 ORDER BY 1");

        Assert.Equal([2011L, 2012, 2013, 2015, 2016, 2018, 2019, 2020], fires.Select(year => (long)year[0]!));
        Assert.Equal(28_593.7, (double)fires[4][1]!, tolerance: 28.6);

        // The two fire factors alone, each with an SD of a tenth, give at least a tenth over the root of two.
        Assert.All(fires, year => Assert.InRange((double)year[3]! / (double)year[2]!, 0.1 / Math.Sqrt(2), double.MaxValue));
        Assert.Equal(3047.0, Published.Query(project, "SELECT sum(n_plots)::DOUBLE FROM samples")[0][0]);
    }
}
