using System.Globalization;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Pipeline.Auditing;

/// <summary>One line of a cell's arithmetic.</summary>
/// <param name="Column">Where the tables give its result.</param>
/// <param name="Sum">The numbers that lead to it. Empty if it is an input.</param>
public sealed record Working(string Column, string Words, string Sum, double? Value, double? Sd);

/// <summary>Goes through a cell's year in words and numbers, and works each result out again where the tables give its terms.</summary>
public sealed class CellArithmetic
{
    private readonly Settings settings;
    private readonly bool hasModel;
    private readonly QueryRow? stock;
    private readonly QueryRow? before;
    private readonly QueryRow? flux;
    private readonly QueryRow? disturbance;
    private readonly List<Working> steps = [];

    public CellArithmetic(CommitQuery query, Cell cell, int year)
    {
        (settings, hasModel) = (query.Settings, query.Commit.Model is not null);
        string ofCell = FormattableString.Invariant($"cell_id = {settings.Grid.Cells.IdOf(cell)}");
        QueryRow? Row(string table, int of) =>
            query.Rows(FormattableString.Invariant($"FROM {table} WHERE {ofCell} AND year = {of}")).SingleOrDefault();
        (stock, before, flux, disturbance) = (Row("stocks", year), Row("stocks", year - 1), Row("fluxes", year), Row("disturbance", year));
        Sample = Row("samples", year);
        string mapped = FormattableString.Invariant($"stocks WHERE {ofCell} AND year <= {year} AND basis = 'mapped'");
        MappedYear = (int?)query.Rows($"SELECT max(year) AS year FROM {mapped}")[0].Number("year");

        double? emissionMgc = flux is null ? null : Emit();
        if (stock is not null)
        {
            double carbonMgc = MappedYear == year ? Map() : Carry(emissionMgc!.Value);
            Balance(carbonMgc, emissionMgc, isMapped: MappedYear == year);
        }
    }

    /// <summary>Empty if the cell has no stock.</summary>
    public IReadOnlyList<Working> Steps => steps;

    /// <summary>The latest year, up to this one, whose covariates gave the cell a stock.</summary>
    public int? MappedYear { get; }

    /// <summary>Its row of <c>samples</c>.</summary>
    public QueryRow? Sample { get; }

    /// <summary>What the rows' flags say.</summary>
    public IEnumerable<string> Remarks =>
        from remark in new (bool Holds, string Text)[]
        {
            (!hasModel, "The cell has no stock, as there is no model yet."),
            (hasModel && stock is null, "The cell has no stock, as no year up to this one has had covariates that the model could map."),
            (stock is not null && flux is null, "This is the cell's first year, so it has no fluxes, whatever was disturbed."),
            (stock?["in_applicability"] is false, "Its covariates lie outside the model's area of applicability."),
            (stock?["gap_filled"] is true, settings.Model.Kind == ModelKind.Ndvi
                ? $"Its mean NDVI has fewer than {settings.Ndvi.MeanYears} years."
                : "An annual layer was missing, and was filled in."),
            (flux?["after_carried"] is true, "The year before was carried, so the net flux holds the correction of all the carried years."),
            (disturbance?.Number("capped_ha") > 0,
                $"{Show(disturbance?.Number("capped_ha") ?? 0)} ha more was reported than the ground holds."),
        }
        where remark.Holds
        select remark.Text;

    /// <summary>Says why the tables have less ground than the year's records report, if it is not only the cap.</summary>
    public IEnumerable<string> Overlap(double reportedHa)
    {
        double Ha(string column) => disturbance?.Number(column) ?? 0;
        double twiceHa = reportedHa - Ha("cleared_ha") - Ha("burned_ha") - Ha("degraded_ha") - Ha("capped_ha");
        if (twiceHa > 1e-6 * reportedHa)
        {
            yield return $"Of the {Show(reportedHa)} ha in this year's records, {Show(twiceHa)} lie on ground that another has struck. "
                + "It counts once: as cleared, or else as burned.";
        }
    }

    /// <summary>To at least six digits.</summary>
    public static string Show(double value) =>
        value.ToString(Math.Abs(value) is >= 1e5 or 0 ? "#,0" : Math.Abs(value) >= 100 ? "#,0.###" : "G6", CultureInfo.InvariantCulture);

    private double Add(QueryRow row, string column, string words, string sum, double value)
    {
        string sd = column.Replace("_mg", "_sd_mg");
        steps.Add(new Working(column, words, sum, value, row.ContainsKey(sd) ? row.Number(sd) : null));
        return value;
    }

    private double Emit()
    {
        double Given(string column) => flux!.Number(column)!.Value;
        EmissionSettings factors = settings.Emissions;
        double[] parts =
        [
            Cause("clearing_mgc", "cleared", Given("clearing_mgc"), factors.ClearingFactor),
            Cause(
                "fire_forest_mgc + fire_nonforest_mgc",
                "burned",
                Given("fire_forest_mgc") + Given("fire_nonforest_mgc"),
                factors.FireFactor),
            Cause("degradation_mgc", "degraded", Given("degradation_mgc"), factors.DegradationFactor),
        ];
        return Add(flux!, "emission_mgc", "clearing + fire + degradation", string.Join(" + ", parts.Select(Show)), parts.Sum());
    }

    /// <summary>
    /// The tables keep the cell's density and not the forest's, so where they differ the ratio is what the emission implies.
    /// </summary>
    private double Cause(string column, string verb, double publishedMgc, double factor)
    {
        double hectares = disturbance?.Number($"{verb}_ha") ?? 0;
        if (hectares == 0)
        {
            return publishedMgc == 0
                ? 0
                : Add(flux!, column, "predicted from the change in the covariates, and not observed", "", publishedMgc);
        }

        double density = before!.Number("carbon_mgc_ha")!.Value;
        double plainMgc = hectares * density * factor;
        (string words, string sum) =
            ($"ha {verb} x last year's MgC/ha x the factor", $"{Show(hectares)} x {Show(density)} x {Show(factor)}");
        return Math.Abs(publishedMgc - plainMgc) <= 1e-9 * plainMgc
            ? Add(flux!, column, words, sum, plainMgc)
            : Add(
                flux!,
                column,
                $"{words} x the density of what was hit over the cell's, as the result implies it",
                $"{sum} x {Show(publishedMgc / plainMgc)}",
                publishedMgc);
    }

    private double Map()
    {
        bool mapsRoots = settings is { Model.Kind: ModelKind.Ndvi, Ndvi.Biomass: WoodyBiomass.Total };
        (string above, string below) = mapsRoots
            ? ("the model's total biomass from this year's covariates, less the roots", "the roots' part of it, by the root rule")
            : ("the model's prediction from this year's covariates", "by the root rule of its biome");
        double agb = Add(stock!, "agb_mg_ha", above, "", stock!.Number("agb_mg_ha")!.Value);
        double bgb = Add(stock, "bgb_mg_ha", below, "", stock.Number("bgb_mg_ha")!.Value);
        (double fraction, double areaHa) = (settings.MappedCarbonFraction, stock.Number("area_ha")!.Value);
        double density = Add(
            stock,
            "carbon_mgc_ha",
            "(above + below ground) x the carbon fraction",
            $"({Show(agb)} + {Show(bgb)}) x {Show(fraction)}",
            (agb + bgb) * fraction);
        return Add(stock, "carbon_mgc", "that x the cell's ha", $"{Show(density)} x {Show(areaHa)}", density * areaHa);
    }

    private double Carry(double emissionMgc)
    {
        double beforeMgc = before!.Number("carbon_mgc")!.Value;
        string words = $"carried, as it was last mapped in {MappedYear}: last year's stock - emission";
        return Add(stock!, "carbon_mgc", words, $"{Show(beforeMgc)} - {Show(emissionMgc)}", beforeMgc - emissionMgc);
    }

    private void Balance(double carbonMgc, double? emitted, bool isMapped)
    {
        if (emitted is not double emissionMgc)
        {
            return;
        }

        double beforeMgc = before!.Number("carbon_mgc")!.Value;
        double netMgc =
            Add(flux!, "net_mgc", "last year's stock - this year's", $"{Show(beforeMgc)} - {Show(carbonMgc)}", beforeMgc - carbonMgc);
        if (isMapped)
        {
            Add(flux!, "removal_mgc", "net - emission", $"{Show(netMgc)} - {Show(emissionMgc)}", netMgc - emissionMgc);
        }
        else
        {
            steps.Add(new Working("removal_mgc", "not known in a carried year", "", Value: null, Sd: null));
        }
    }
}
