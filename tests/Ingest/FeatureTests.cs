using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Ingest;

/// <summary>GDAL converts two perimeters. At the equator a cell of 0.1 degree is 12,309.07 ha.</summary>
public sealed class FeatureTests : IDisposable
{
    private const double CellHa = 12_309.07;

    /// <summary>A cell less a hole of a quarter of it, and a bow tie that fills half of another.</summary>
    private const string Fires = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "properties": {"Event_ID": "Ås", "Ig_Date": "2001-08-07", "GIS_ACRES": 1.5}, "geometry": {"type": "Polygon",
            "coordinates": [[[0, 0], [0.1, 0], [0.1, 0.1], [0, 0.1], [0, 0]],
              [[0.02, 0.02], [0.07, 0.02], [0.07, 0.07], [0.02, 0.07], [0.02, 0.02]]]}},
          {"type": "Feature", "properties": {"Event_ID": "B", "Ig_Date": "2002-08-07", "GIS_ACRES": null}, "geometry": {"type": "Polygon",
            "coordinates": [[[0.2, 0], [0.3, 0.1], [0.3, 0], [0.2, 0.1], [0.2, 0]]]}}]}
        """;

    private readonly Intake intake = new();

    public FeatureTests() => intake.Write("fires.geojson", Fires);

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData("copy.geojson", "")]
    [InlineData("utm.geojson", "-t_srs EPSG:32631")]
    [InlineData("fires.shp", "")]
    [InlineData("fires.shp", "-t_srs EPSG:32631 -dim XYZ")]
    [InlineData("fires.shp", "-t_srs EPSG:3857")]
    [InlineData("fires.shp", "-t_srs ESRI:54008")]
    [InlineData("fires.shp.zip", "-t_srs EPSG:32631 -lco ENCODING=UTF-8")]
    [InlineData("fires.gpkg", "-a_srs EPSG:4979")]
    [InlineData("fires.gpkg", "")]
    [InlineData("fires.gpkg", "-t_srs EPSG:32631 -dim XYZ -nlt MULTIPOLYGON -nln 'my \"fires\"'")]
    public async Task Holes_are_respected_and_crossings_repaired_in_every_format(string name, string options)
    {
        await intake.ShellAsync($"ogr2ogr {options} {name} fires.geojson");

        await intake.RunAsync($"ingest burned-area {name}");

        Assert.Equal(["B", "Ås"], intake.Live<ShapeDisturbance>().Keys);
        Assert.Equal(0.75 * CellHa, await intake.DisturbedAsync("burned_ha", "year = 2001"), tolerance: 1e-4 * CellHa);
        Assert.Equal(0.5 * CellHa, await intake.DisturbedAsync("burned_ha", "year = 2002"), tolerance: 1e-4 * CellHa);
    }

    [Fact]
    public async Task A_shapefile_may_be_named_with_all_its_parts_in_capitals()
    {
        await intake.ShellAsync("ogr2ogr -t_srs EPSG:32631 f.shp fires.geojson");
        Array.ForEach(["shp", "shx", "dbf", "prj"], part => File.Move(intake[$"f.{part}"], intake[$"F.{part.ToUpperInvariant()}"]));

        await intake.RunAsync("ingest forest-loss F.DBF F.PRJ F.SHP F.SHX");

        Assert.Equal(1.25 * CellHa, await intake.DisturbedAsync("cleared_ha"), tolerance: 1e-4 * CellHa);
    }

    [Fact]
    public async Task Metres_with_no_system_ask_for_one()
    {
        await intake.ShellAsync("ogr2ogr -t_srs EPSG:32631 f.shp fires.geojson && rm f.prj");

        await intake.RefusedAsync("ingest burned-area f.shp", "metres", "--crs");
        await intake.RunAsync("ingest burned-area f.shp --crs EPSG:32631");

        Assert.Equal(1.25 * CellHa, await intake.DisturbedAsync("burned_ha"), tolerance: 1e-4 * CellHa);
    }

    [Theory]
    [InlineData("f.shp", "EPSG:6933", "EASE")]
    [InlineData("f.shp", "EPSG:23031", "ED_1950")]
    [InlineData("f.shp.zip", "EPSG:6933", "EASE")]
    [InlineData("f.gpkg", "EPSG:4326 -nlt MULTISURFACE", "curves")]
    [InlineData("f.gpkg", "EPSG:3395", "World Mercator")]
    [InlineData("f.geojson", "EPSG:3395", "3395")]
    public async Task Another_system_is_named_with_a_command_that_converts_it(string name, string system, string cause)
    {
        await intake.ShellAsync($"ogr2ogr -t_srs {system} {name} fires.geojson");

        await intake.ShellAsync((await intake.RefusedAsync($"ingest burned-area {name}", cause)).Split("Convert it: ")[1]);
        await intake.RunAsync("ingest burned-area out.gpkg");

        Assert.Equal(1.25 * CellHa, await intake.DisturbedAsync("burned_ha"), tolerance: 1e-4 * CellHa);
    }

    [Fact]
    public async Task One_of_several_layers_must_be_chosen()
    {
        await intake.ShellAsync("ogr2ogr -nln all f.gpkg fires.geojson && ogr2ogr -update -nln first -limit 1 f.gpkg fires.geojson");

        await intake.RefusedAsync("ingest burned-area f.gpkg", "--table NAME: \"all\", \"first\"");
        await intake.RunAsync("ingest burned-area f.gpkg --table first");

        Assert.Equal(["Ås"], intake.Live<ShapeDisturbance>().Keys);
    }

    /// <summary>A pixel of 0.0001 degree is a millionth of a cell.</summary>
    [Fact]
    public async Task An_alert_is_a_pixel_and_a_later_download_does_not_double_it()
    {
        const string Header = "latitude,longitude,gfw_integrated_alerts__date,gfw_integrated_alerts__confidence\n";
        intake.Write("may.csv", Header + "0.05005,0.05005,2024-05-02,nominal\n");
        intake.Write("june.csv", Header + "0.05005,0.05005,2024-05-01,highest\n0.05005,0.05015,2024-06-01,high\n");

        await intake.RunAsync("ingest forest-loss may.csv");
        Assert.Contains("is Global Forest Watch's integrated alerts", await intake.RunAsync("ingest forest-loss june.csv"));

        Assert.Equal(2e-6 * CellHa, await intake.DisturbedAsync("cleared_ha"), tolerance: 1e-6);
    }

    [Fact]
    public async Task Active_fires_need_an_area()
    {
        intake.Write("firms.csv", "latitude,longitude,brightness,scan,track,acq_date,frp\n0.1,0.1,303.2,1,1,2020-09-30,7.7\n");

        await intake.RefusedAsync("ingest burned-area firms.csv", "FIRMS detections are not burned area", "--set area_ha=");
        await intake.RunAsync("ingest burned-area firms.csv --set area_ha=14");

        Assert.Equal(14, await intake.DisturbedAsync("burned_ha", "year = 2020"));
    }
}
