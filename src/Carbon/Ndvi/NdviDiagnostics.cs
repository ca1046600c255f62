using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning.Linear;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>The slope on NDVI in some of the provinces.</summary>
/// <param name="Beta">Null if they are too few, or their design is singular.</param>
public sealed record GroupFit(string Group, int Provinces, Estimate? Beta);

/// <param name="Limit">The least NDVI, or the latitude that bounds the provinces.</param>
public sealed record SweepFit(double Limit, int Provinces, Estimate Beta);

/// <summary>Whether a group's periods share their intercept, their slope, and both (Eq. 9).</summary>
public sealed record SpaceAndTime(string Group, FTest Intercept, FTest Slope, FTest Both);

/// <summary>The fit of Eq. 3, and the tests of section 3 of Dong et al. (2003). A test that the rows do not allow is null.</summary>
public sealed class NdviDiagnostics
{
    /// <summary>Three coefficients, and a degree of freedom.</summary>
    private const int LeastProvinces = 4;

    /// <param name="draws">For the break test's critical values.</param>
    /// <exception cref="InputException">The equation cannot be fitted.</exception>
    public NdviDiagnostics(ProvinceRow[] rows, int draws, ulong seed)
    {
        LeastSquares fit =
            NdviEquation.Regress(rows) ?? throw new InputException($"The equation cannot be fitted: {Problem(rows, LeastProvinces)}");
        (Provinces, AdjustedR2, ResidualSd) = (rows.Length, fit.AdjustedR2, Math.Sqrt(fit.ResidualVariance));
        (Alpha, Beta, Gamma) = (fit.EstimateOf(0), fit.EstimateOf(1), fit.EstimateOf(2));

        // As in the paper, a country's two periods are two samples.
        static string SampleOf(ProvinceRow row) => $"{row.Group} {row.Period}".Trim();
        if (Dummies(rows, SampleOf) is ([_, ..] steps, var bends) && NdviEquation.Regress(rows, steps) is LeastSquares ownIntercepts)
        {
            CommonIntercept = FTest.Of(fit, ownIntercepts);
            CommonSlope = NdviEquation.Regress(rows, [.. steps, .. bends]) is LeastSquares ownSlopes
                ? FTest.Of(ownIntercepts, ownSlopes)
                : null;
        }

        ByGroup =
        [
            .. from sample in rows.GroupBy(SampleOf)
                .Where(sample => sample.Key.Length > 0)
                .OrderBy(sample => sample.Key, StringComparer.Ordinal)
               select new GroupFit(sample.Key, sample.Count(), NdviEquation.Regress([.. sample])?.EstimateOf(NdviEquation.Beta)),
        ];
        double[] ndviSteps = WholeSteps(rows, row => row.Ndvi);
        double[] latitudes = WholeSteps(rows, row => row.Lat);
        AboveNdvi = Sweep(rows, ndviSteps.Reverse(), (row, limit) => row.Ndvi >= limit);
        NorthOf = Sweep(rows, latitudes.Reverse(), (row, limit) => row.Lat >= limit);
        SouthOf = Sweep(rows, latitudes, (row, limit) => row.Lat <= limit);
        double[] Column(Func<ProvinceRow, double> value) => Array.ConvertAll(rows, row => value(row));
        Break = BreakTest.Run(fit, Column(row => 1 / row.BiomassMgHa), Column(Greenness), Column(row => row.Ndvi), ndviSteps, draws, seed);
        Periods =
        [
            .. rows.GroupBy(row => row.Group)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(ComparePeriods).OfType<SpaceAndTime>(),
        ];
    }

    public int Provinces { get; }

    public Estimate Alpha { get; }

    public Estimate Beta { get; }

    public Estimate Gamma { get; }

    public double? AdjustedR2 { get; }

    public double ResidualSd { get; }

    /// <summary>Eq. 3 against Eq. 4.</summary>
    public FTest? CommonIntercept { get; }

    /// <summary>Eq. 4 against Eq. 6.</summary>
    public FTest? CommonSlope { get; }

    /// <summary>Table 1.</summary>
    public GroupFit[] ByGroup { get; }

    /// <summary>Fig. 7a. Like the next two, it runs from the fewest provinces to all.</summary>
    public SweepFit[] AboveNdvi { get; }

    public SweepFit[] NorthOf { get; }

    public SweepFit[] SouthOf { get; }

    /// <summary>Eqs. 7 and 8.</summary>
    public BreakTest? Break { get; }

    public SpaceAndTime[] Periods { get; }

    /// <summary>Why the equation cannot be fitted, or null if it can.</summary>
    internal static string? Problem(ProvinceRow[] rows, int minProvinces) =>
        rows.Length < minProvinces ? $"it needs at least {minProvinces} provinces, and has {rows.Length}."
        : NdviEquation.Regress(rows) is null ? "the design is singular. The provinces must differ in latitude, and in NDVI apart from it."
        : null;

    private static double Greenness(ProvinceRow row) => NdviEquation.Regressors(row.Ndvi, row.Lat)[NdviEquation.Beta];

    /// <summary>For each label but the first, a column that shifts the intercept, and one that shifts the slope.</summary>
    private static (Func<ProvinceRow, double>[] Steps, Func<ProvinceRow, double>[] Bends) Dummies(
        ProvinceRow[] rows, Func<ProvinceRow, string> labelOf)
    {
        string[] labels = [.. rows.Select(labelOf).Distinct().Skip(1)];
        Func<ProvinceRow, double>[] Times(Func<ProvinceRow, double> value) =>
            Array.ConvertAll<string, Func<ProvinceRow, double>>(labels, label => row => labelOf(row) == label ? value(row) : 0);
        return (Times(_ => 1), Times(Greenness));
    }

    private static double[] WholeSteps(ProvinceRow[] rows, Func<ProvinceRow, double> value)
    {
        (int first, int last) = ((int)Math.Floor(rows.Min(value)), (int)Math.Ceiling(rows.Max(value)));
        return [.. Enumerable.Range(first, last - first + 1).Select(step => (double)step)];
    }

    private static SweepFit[] Sweep(ProvinceRow[] rows, IEnumerable<double> limits, Func<ProvinceRow, double, bool> isWithin) =>
    [
        .. from subsample in limits.Select(limit => (Limit: limit, Rows: Array.FindAll(rows, row => isWithin(row, limit))))
            .DistinctBy(part => part.Rows.Length)
           let fit = NdviEquation.Regress(subsample.Rows)
           where fit is not null
           select new SweepFit(subsample.Limit, subsample.Rows.Length, fit.EstimateOf(NdviEquation.Beta)),
    ];

    private static SpaceAndTime? ComparePeriods(IGrouping<string, ProvinceRow> group)
    {
        ProvinceRow[] rows = [.. group];
        if (Dummies(rows, row => row.Period) is not ([_, ..] steps, var bends)
            || NdviEquation.Regress(rows, [.. steps, .. bends]) is not LeastSquares free)
        {
            return null;
        }

        FTest Keeping(Func<ProvinceRow, double>[] kept) => FTest.Of(NdviEquation.Regress(rows, kept)!, free);
        return new SpaceAndTime(group.Key, Keeping(bends), Keeping(steps), Keeping([]));
    }
}
