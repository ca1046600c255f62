using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

public sealed class NdviIngestTests : IDisposable
{
    private readonly Intake intake = new();

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData(1, 30 * 0.5)]
    [InlineData(2, (15 * 0.5) + (15 * 0.4))]
    [InlineData(4, 365 / 24.0 * (0.5 + 0.3))]
    public async Task A_season_is_the_sum_of_each_half_months_highest_ndvi_above_a_tenth_times_its_days(int stepsInAMonth, double expected)
    {
        // Only June is green, with 0.5, 0.4, 0.3 and 0.2 in turn. January has no value, and the rest is exactly 0.1.
        // Of the other pixels one is bare, one is green with a gap in June, and one has no value.
        IEnumerable<(int Day, string Ndvi)> steps =
            from month in Enumerable.Range(1, 12)
            from step in Enumerable.Range(0, stepsInAMonth)
            let date = new DateOnly(2001, month, 1 + (28 * step / stepsInAMonth))
            select (date.DayOfYear - 1, month == 1 ? "_" : $"{(month == 6 ? 5000 - (1000 * step) : 1000)}");
        intake.Write("ndvi.cdl", $$"""
            netcdf ndvi {
            dimensions: time = {{12 * stepsInAMonth}}; lat = 2; lon = 2;
            variables: int time(time); time:units = "days since 2001-01-01"; double lat(lat); double lon(lon); short ndvi(time, lat, lon);
            data: time = {{string.Join(", ", steps.Select(step => step.Day))}}; lat = 0.05, 0.15; lon = 0.05, 0.15;
              ndvi = {{string.Join(", ", steps.Select(step => $"{step.Ndvi}, 0, {(step.Day is > 140 and < 180 ? "_" : "5000")}, _"))}};
            }
            """);
        await intake.ShellAsync("ncgen -k nc4 -o ndvi.nc ndvi.cdl");

        await intake.RefusedAsync("ingest covariates ndvi.nc --layer ndvi_total", "most of its NDVI is above 1", "--scale 0.0001");
        await intake.RunAsync("ingest covariates ndvi.nc --layer ndvi_total --scale 0.0001");

        Assert.Equal(
            [(2001, Math.Round(expected, 9)), (2001, 0)],
            intake.Layer("ndvi_total").Select(cell => (cell.Year, Math.Round(cell.Value, 9))));
    }

    [Fact]
    public async Task An_inventory_takes_its_outlines_from_a_file_and_its_factors_from_options()
    {
        intake.Write("zones.geojson", SmallWorld.Zones);
        intake.Write("wood.csv", "province,year,forest_area_km2,conifer_m3\nnorth-west,2000,10,80000\nnorth-west,2005,10,90000");

        await intake.RunAsync("ingest inventory wood.csv --geometry zones.geojson --join province=name "
            + "--set conifer_mg_m3=0.5 --set broadleaf_m3=0 --set group=x");

        SortedDictionary<string, InventoryRecord> live = intake.Live<InventoryRecord>();
        Assert.Equal(["x:north-west:2000", "x:north-west:2005"], live.Keys);
        Assert.Equal([40, 45], live.Values.Select(record => InventoryBiomass.Of(record, WoodyBiomass.AboveStump)));
        Assert.All(live.Values, record => Assert.Equal(new Box(0, 0, 0.8, 0.8), record.Shape!.Bounds));
    }

    [Theory]
    [InlineData("total_mg_ha\nDalarna,2000,80", "must be a code of the layer province")]
    [InlineData("note\n1,2000,x", "or above_stump_mg_ha")]
    [InlineData("total_mg_ha\n1,2000,0", "not a biomass above 0")]
    [InlineData("conifer_m3,forest_area_ha\n1,2000,8000,100", "conifer_m3 needs it")]
    [InlineData("conifer_m3,broadleaf_m3,conifer_mg_m3\n1,2000,8000,0,0.5", "volumes need it")]
    [InlineData("conifer_m3,broadleaf_m3,conifer_mg_m3,forest_area_ha\n1,2000,8000,NA,0.5,100", "both volumes are required")]
    [InlineData("total_mg_ha,above_stump_mg_ha\n1,2000,50,80", "which is a part of it")]
    [InlineData("conifer_m3,broadleaf_m3,conifer_mg_m3,forest_area_ha\n1,2000,8,0,0.5,100000", "Are the units m3 and ha?")]
    public async Task A_bad_inventory_is_refused_with_its_cause(string text, string cause)
    {
        intake.Write("bad.csv", $"province,year,{text}");

        await intake.RefusedAsync("ingest inventory bad.csv", cause);
    }
}
