namespace StreamCarbon.Tests.Harness;

/// <summary>
/// Simulated records for 8 x 8 cells from 0 N, 0 E. In tiles of 4 cells, those are r225c450, r225c451, r226c450 and r226c451.
/// The years 2000 to 2002 have covariates, and 2003 and 2004 are carried.
/// </summary>
internal static class SmallWorld
{
    public static (string Name, string Text)[] Settings { get; } =
    [
        ("grid.bbox", "0,0,0.8,0.8"), ("grid.tile_cells", "4"), ("years.first_year", "2000"), ("years.last_year", "2004"),
        ("model.trees", "8"), ("model.block_degrees", "0.2"), ("model.folds", "2"), ("uncertainty.replicates", "6"), ("run.poll_ms", "10"),
    ];

    /// <summary>Two triangles that tile the box, cutting through cells and tiles, and the one cell at 0.35 N, 0.45 E.</summary>
    public static string Zones => """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "properties": {"name": "north-west"},
           "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.8, 0.8], [0, 0.8], [0, 0]]]}},
          {"type": "Feature", "properties": {"name": "south-east"},
           "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.8, 0], [0.8, 0.8], [0, 0]]]}},
          {"type": "Feature", "properties": {"name": "Réserve"},
           "geometry": {"type": "Polygon", "coordinates": [[[0.4, 0.3], [0.5, 0.3], [0.5, 0.4], [0.4, 0.4], [0.4, 0.3]]]}}]}
        """;

    public static IEnumerable<(double Lat, double Lon)> Cells =>
        from index in Enumerable.Range(0, 64) select (0.05 + (0.1 * (index / 8)), 0.05 + (0.1 * (index % 8)));

    public static IEnumerable<Wire> Everything =>
    [
        .. Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, null, new { rain_mm = 1000 + (2000 * cell.Lon) })),
        .. Covariates(2000), .. Covariates(2001), .. Covariates(2002),
        .. Plots(2000),
        Wire.Loss("cleared", 0.15, 0.15, 2001, 500),
        Wire.Fire("burned", 0.65, 0.65, 2002, 900),
    ];

    public static IEnumerable<Wire> Covariates(int year) =>
        Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, year, new { canopy_m = Agb(cell, year) / 10 }));

    /// <summary>A plot in each of the 64 cells.</summary>
    public static IEnumerable<Wire> Plots(int year, double offsetMgHa = 0) =>
        Cells.Select(
            (cell, index) => Wire.Plot($"plot-{index}-{year}", cell.Lat, cell.Lon, year, Agb(cell, year) + offsetMgHa + (index % 3)));

    private static double Agb((double Lat, double Lon) cell, int year) => 50 + (200 * cell.Lat) + (100 * cell.Lon) + (12 * (year - 2000));
}
