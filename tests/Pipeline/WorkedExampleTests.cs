namespace StreamCarbon.Tests.Pipeline;

/// <summary>
/// A world worked out by hand. Its plots say that canopy 1 is 100 Mg/ha and canopy 2 is 200, so any forest predicts exactly that.
/// Every cell is on the equator, and has 12,309.07 ha.
/// </summary>
public sealed class WorkedExampleTests : IAsyncLifetime
{
    private const double AreaHa = 12_309.07;

    // 0.49 * (AGB + 0.489 * AGB^0.89), with roots of 29.46516 and 54.60414 Mg/ha.
    private const double Low = 63.43793;
    private const double High = 124.75603;

    // The cell at 0.05 E is half forest, three times as dense as the rest: 1.5 and 0.5 times the cell's density.
    // In 2001, 10 ha cleared, 15 burned and 20 degraded share a subcell, which leaves 10, 5 and 5.
    // Elsewhere 8 ha of non-forest burn, and 12 ha of unknown cover, which is 6 of each.
    private const double Clearing = 10 * 1.5 * High;
    private const double FireForest = (5 + 6) * 1.5 * High * 0.3;
    private const double FireNonForest = (8 + 6) * 0.5 * High * 0.3;
    private const double Degradation = 5 * 1.5 * High * 0.07;
    private const double Emission2001 = Clearing + FireForest + FireNonForest + Degradation;
    private const double Emission2002 = 1000 * 1.5 * Low;

    private readonly TestProject project = new(
        new MemoryTopics(),
        ("grid.bbox", "0,0,5,0.1"),
        ("years.last_year", "2003"),
        ("model.ignored_layers", "forest_fraction,forest_density_ratio"));

    public async ValueTask InitializeAsync()
    {
        IEnumerable<Wire> training = Enumerable.Range(0, 40).SelectMany(index => new[]
        {
            Wire.Covariates(0.05, 1.05 + (index / 10.0), 2000, new { canopy = 1 + (index % 2) }),
            Wire.Plot($"plot-{index}", 0.05, 1.05 + (index / 10.0), 2000, 100 * (1 + (index % 2))),
        });
        await project.Send(training).Send(
            Wire.Covariates(0.05, 0.05, null, new { forest_fraction = 0.5, forest_density_ratio = 3 }),
            Wire.Covariates(0.05, 0.05, 2000, new { canopy = 2 }),
            Wire.Covariates(0.05, 0.05, 2001, new { canopy = 1 }),
            Wire.Covariates(0.05, 0.05, 2003, new { canopy = 2 }),
            Wire.Loss("cleared", 0.001, 0.001, 2001, 10),
            Wire.Fire("burned", 0.002, 0.002, 2001, 15, "forest"),
            Wire.Loss("degraded", 0.003, 0.003, 2001, 20, "degradation"),
            Wire.Fire("grass", 0.031, 0.031, 2001, 8, "nonforest"),
            Wire.Fire("unknown", 0.061, 0.061, 2001, 12),
            Wire.Loss("alert", 0.05, 0.05, 2002, 1000),
            Wire.Loss("off the map", 0.05, 0.55, 2002, 7)).RunAsync();
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public void Disturbance_counts_shared_ground_once() => Expect(
        "SELECT year, cleared_ha, burned_ha, degraded_ha FROM disturbance WHERE lon < 0.1 ORDER BY year",
        [2001L, 10.0, 25.0, 5.0],
        [2002L, 1000.0, 0.0, 0.0]);

    [Fact]
    public void A_year_without_covariates_carries_the_stock_less_its_emissions()
    {
        const double Kept = 1 - (Emission2002 / (Low * AreaHa));
        Expect(
            "SELECT year, basis, area_ha, agb_mg_ha, bgb_mg_ha, carbon_mgc_ha, carbon_mgc FROM stocks WHERE lon < 0.1 ORDER BY year",
            [2000L, "mapped", AreaHa, 200.0, 54.60414, High, High * AreaHa],
            [2001L, "mapped", AreaHa, 100.0, 29.46516, Low, Low * AreaHa],
            [2002L, "carried", AreaHa, 100 * Kept, 29.46516 * Kept, Low * Kept, (Low * AreaHa) - Emission2002],
            [2003L, "mapped", AreaHa, 200.0, 54.60414, High, High * AreaHa]);
    }

    [Fact]
    public void Each_flux_uses_the_densities_of_the_year_before()
    {
        const double Net2001 = (High - Low) * AreaHa;
        const double Net2003 = ((Low - High) * AreaHa) - Emission2002;
        Expect(
            """
            SELECT year, clearing_mgc, fire_forest_mgc, fire_nonforest_mgc, degradation_mgc,
                   emission_mgc, removal_mgc, net_mgc, after_carried
            FROM fluxes WHERE lon < 0.1 ORDER BY year
            """,
            [2001L, Clearing, FireForest, FireNonForest, Degradation, Emission2001, Net2001 - Emission2001, Net2001, false],
            [2002L, Emission2002, 0.0, 0.0, 0.0, Emission2002, null, Emission2002, false],
            [2003L, 0.0, 0.0, 0.0, 0.0, 0.0, Net2003, Net2003, true]);
    }

    [Fact]
    public void Totals_add_the_cells_and_leave_the_unknown_null()
    {
        const double Others = 20 * (Low + High) * AreaHa;
        Expect(
            "SELECT year, zone, area_ha, carbon_mgc, emission_mgc, removal_mgc, net_mgc, unaccounted_ha "
            + "FROM totals WHERE year < 2003 ORDER BY year",
            [2000L, "all", 41 * AreaHa, Others + (High * AreaHa), null, null, null, 0.0],
            [
                2001L,
                "all",
                41 * AreaHa,
                Others + (Low * AreaHa),
                Emission2001,
                ((High - Low) * AreaHa) - Emission2001,
                (High - Low) * AreaHa,
                0.0,
            ],
            [2002L, "all", 41 * AreaHa, Others + (Low * AreaHa) - Emission2002, Emission2002, null, Emission2002, 7.0]);
    }

    /// <summary>
    /// Three quarters of the cell's carbon is in its forest. The other 40 cells have no cover layer, and count as forest.
    /// </summary>
    [Fact]
    public void Forest_and_non_forest_are_totalled_apart()
    {
        const double Net = (High - Low) * AreaHa;
        Expect(
            """
            SELECT forest_area_ha, nonforest_area_ha, nonforest_carbon_mgc, forest_emission_mgc, nonforest_emission_mgc,
                   forest_net_mgc, nonforest_net_mgc, nonforest_removal_mgc
            FROM totals WHERE year = 2001
            """,
            [
                40.5 * AreaHa,
                0.5 * AreaHa,
                Low * AreaHa / 4,
                Emission2001 - FireNonForest,
                FireNonForest,
                0.75 * Net,
                Net / 4,
                (Net / 4) - FireNonForest,
            ]);
    }

    /// <summary>The cell started at 200 Mg/ha. Of its forest, 10 ha were cleared, 5 + 6 burned and 5 degraded.</summary>
    [Fact]
    public async Task Intact_forest_above_each_threshold_grows_at_its_regions_rate_beside_the_unadjusted_totals()
    {
        const double IntactHa = (AreaHa / 2) - 26;
        const double Removal = ((High - Low) * AreaHa) - Emission2001;
        const double Adjusted = (Removal * (1 - (IntactHa / AreaHa))) - (0.4 * IntactHa);
        const string Sql = """
            SELECT removal_mgc, intact_low_area_ha, intact_low_removal_mgc, intact_low_net_mgc, intact_high_removal_mgc, intact_no_rate_ha
            FROM totals WHERE year = 2001
            """;
        Expect(Sql, [Removal, null, null, null, null, null]);
        File.WriteAllText(project["rates.csv"], "Region,code,Growth rate [Mg/ha/yr]\n\"Made up, for a test\",7,-0.4\n");

        await project.Change(("intact.rates_file", "rates.csv")).RunAsync();
        Expect(Sql, [Removal, null, null, null, null, IntactHa]);

        await project.Change(("intact.default_region", "7")).RunAsync();
        Expect(Sql, [Removal, IntactHa, Adjusted, Adjusted + Emission2001, Removal, 0.0]);

        // A forest fraction that already shows the losses does not have them taken off again.
        await project.Send(Wire.Covariates(0.05, 0.05, 2001, new { forest_fraction = IntactHa / AreaHa })).RunAsync();
        Expect("SELECT intact_low_area_ha FROM totals WHERE year = 2001", [IntactHa]);
    }

    /// <summary>
    /// In 2000, 2001 and 2003 the stocks are High, Low and High, so the slope is (High - Low) / 14 and Sen's is the middle one, 0.
    /// </summary>
    [Fact]
    public async Task A_trend_leaves_out_the_carried_year_and_with_too_few_years_says_so()
    {
        const string Sql =
            "SELECT n_years, slope_mgc_yr, sen_slope_mgc_yr, mann_kendall_p, carbon_cv, net_iav_mgc, reason FROM trends WHERE lon < 0.1";
        Expect(Sql, [3L, null, null, null, null, null, "a trend needs 4 mapped years, and there are 3"]);

        await project.Change(("trends.min_years", "3")).RunAsync();

        double cv = (High - Low) / Math.Sqrt(3) / (((2 * High) + Low) / 3);
        Expect(
            Sql, [3L, (High - Low) * AreaHa / 14, 0.0, 1.0, cv, null, "variability needs 3 mapped years that each follow a mapped year"]);
    }

    /// <summary>Moist tropical roots are 0.205 of the shoots below 125 Mg/ha, and 0.235 above.</summary>
    [Fact]
    public async Task A_biome_with_a_root_rule_uses_it()
    {
        project.Change(("model.ignored_layers", "forest_fraction,forest_density_ratio,biome"));

        await project.Send(Wire.Covariates(0.05, 0.05, null, new { biome = 1 })).RunAsync();

        Expect("SELECT bgb_mg_ha FROM stocks WHERE lon < 0.1 AND year < 2002 ORDER BY year", [47.0], [20.5]);
    }

    /// <summary>The figures above have seven digits.</summary>
    private void Expect(string sql, params object?[][] expected)
    {
        object?[][] actual = project.Query(sql);
        Assert.Equal(expected.Length, actual.Length);
        foreach ((object? wanted, object? found) in expected.SelectMany(row => row).Zip(actual.SelectMany(row => row)))
        {
            if (wanted is double number)
            {
                Assert.Equal(number, Assert.IsType<double>(found), tolerance: 1e-6 * Math.Abs(number));
            }
            else
            {
                Assert.Equal(wanted, found);
            }
        }
    }
}
