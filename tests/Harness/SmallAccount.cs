namespace StreamCarbon.Tests.Harness;

/// <summary>
/// Simulated records for an account of 2000-2002 on the <see cref="SmallWorld"/> grid. The southern half is broadleaved and the
/// northern shrubland. The western half loses biomass, and its southernmost row becomes cropland.
/// </summary>
internal static class SmallAccount
{
    public static (string Name, string Text)[] Settings { get; } =
    [
        ("accounts.period", "2000-2002"), ("accounts.tolerance_years", "0"), ("accounts.min_references", "20"),
        ("accounts.boosting_rounds", "10"), ("accounts.block_degrees", "0.2"),
    ];

    public static IEnumerable<Wire> Covariates =>
        from cell in SmallWorld.Cells
        from year in (int[])[2000, 2002]
        select Layers(cell, year, Agb(cell, year) / 10);

    public static IEnumerable<Wire> Plots =>
        from cell in SmallWorld.Cells.Index()
        from year in (int[])[2000, 2002]
        select Wire.Plot($"{cell.Index}-{year}", cell.Item.Lat, cell.Item.Lon, year, Agb(cell.Item, year) + (cell.Index * year % 3));

    public static Wire Layers((double Lat, double Lon) cell, int year, double canopyM, int? code = null) => Wire.Covariates(
        cell.Lat, cell.Lon, year,
        new { canopy_m = canopyM, land_cover = code ?? (cell.Lat > 0.4 ? 120 : cell is ( < 0.1, < 0.4) && year > 2000 ? 10 : 50) });

    private static double Agb((double Lat, double Lon) cell, int year) =>
        200 + (100 * cell.Lat) + (year > 2000 ? Math.Sign(cell.Lon - 0.4) * (30 + (10 * Math.Sin(997 * cell.Lat * cell.Lon))) : 0);
}
