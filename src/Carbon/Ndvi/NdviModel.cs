using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Ndvi;

/// <summary>
/// The biomass model of Dong et al. (2003): the equation in a cell's mean NDVI and its latitude, times its forest fraction.
/// </summary>
public sealed class NdviModel : BiomassModel
{
    /// <summary>The density in forest over that outside it. This model has no biomass outside it.</summary>
    private const double AllInForest = 1e12;

    private readonly double maxMgHa;

    /// <summary>Of the coefficients. Every cell and year has the same ones, so their error is shared.</summary>
    private readonly double[][] draws;

    internal NdviModel(BinaryReader reader)
        : base(reader)
    {
        (Biomass, IsPublished, MeanYears, maxMgHa) =
            ((WoodyBiomass)reader.ReadInt32(), reader.ReadBoolean(), reader.ReadInt32(), reader.ReadDouble());
        Equation = NdviEquation.Read(reader);
        draws = reader.ReadList(reader.ReadArray<double>);
    }

    private NdviModel(ProvinceSet provinces, Settings settings)
        : base(provinces.Layers, provinces.Digests)
    {
        (NdviSettings ndvi, UncertaintySettings uncertainty) = (settings.Ndvi, settings.Uncertainty);
        (Biomass, IsPublished, MeanYears, maxMgHa) = (ndvi.Biomass, provinces.Problem is not null, ndvi.MeanYears, ndvi.MaxMgHa);
        Equation = IsPublished ? PublishedEquations.Of(Biomass) : NdviEquation.Fit(provinces.Rows)!;
        draws = uncertainty.Enabled ? Equation.Draw(uncertainty.Replicates, (ulong)settings.Model.Seed) : [];
        SpatialBlocks = IsPublished ? null : LeaveEachOut(provinces, withSds: uncertainty.Enabled);

        // A residual belongs to a whole province, and provinces are too few to show how far it reaches. So that is assumed.
        Errors = !uncertainty.Enabled ? null : new ErrorModel(
            HeldOut: null, draws.Length, SignalShare: 1, new SpatialCorrelation(1, uncertainty.MaxRangeKm), uncertainty.YearCorrelation,
            Remeasurements: 0);
    }

    public override ModelKind Kind => ModelKind.Ndvi;

    public WoodyBiomass Biomass { get; }

    public bool IsPublished { get; }

    public NdviEquation Equation { get; }

    public int MeanYears { get; }

    public static NdviModel Train(ProvinceSet provinces, Settings settings) => new(provinces, settings);

    public override int YearsBack(int year) => MeanYears - 1;

    public override MappedYear[] Map(IReadOnlyList<YearCovariates> years, Func<int, double> latitudeOf) =>
        [.. years.Select(year => Map(year, latitudeOf))];

    /// <summary>The province that makes a fit possible, or impossible, changes everything.</summary>
    public override double ChangedShare(SampleSet now) =>
        now is ProvinceSet provinces && IsPublished == (provinces.Problem is null)
            ? Math.Max(1, base.ChangedShare(now))
            : base.ChangedShare(now);

    /// <returns>Null where the equation has no value, or one that no forest has.</returns>
    internal double? ForestMgHa(double ndvi, double lat) =>
        NdviEquation.BiomassMgHa(Equation.Coefficients, ndvi, lat) is double biomass && biomass <= maxMgHa ? biomass : null;

    /// <summary>With other coefficients. Where those give no value it is the limit, so that it counts as an error.</summary>
    internal double LimitedMgHa(double[] coefficients, double ndvi, double lat) =>
        Math.Min(NdviEquation.BiomassMgHa(coefficients, ndvi, lat) ?? maxMgHa, maxMgHa);

    private protected override Scores? Test(SampleSet samples, int[] rows) => samples is not ProvinceSet { Rows: ProvinceRow[] all }
        ? null
        : Scores.Of(
        Array.ConvertAll(rows, row => LimitedMgHa(Equation.Coefficients, all[row].Ndvi, all[row].Lat)),
        Array.ConvertAll(rows, row => all[row].BiomassMgHa));

    private protected override void WriteOwn(BinaryWriter writer)
    {
        writer.Write((int)Biomass);
        writer.Write(IsPublished);
        writer.Write(MeanYears);
        writer.Write(maxMgHa);
        Equation.Write(writer);
        writer.WriteList(draws, writer.WriteArray);
    }

    private MappedYear Map(YearCovariates year, Func<int, double> latitudeOf)
    {
        var mean = new NdviMean([year.Now, .. year.Earlier], Layers.All);
        int[] present = year.Now.Mappable(Layers);
        var cells = (
            from index in present
            let ndvi = mean.At(index)
            let lat = latitudeOf(index)
            let fraction = mean.ForestFraction(index)
            let forestMgHa = fraction == 0 ? 0 : ForestMgHa(ndvi.Ndvi, lat)
            where forestMgHa is not null && !double.IsNaN(fraction)
            select (Index: index, ndvi.Ndvi, ndvi.Years, Lat: lat, Fraction: fraction, ForestMgHa: forestMgHa.Value)).ToArray();
        int[] indexes = Array.ConvertAll(cells, cell => cell.Index);
        double[] Kept(string layer) => layer switch
        {
            KnownLayers.ForestFraction => Array.ConvertAll(indexes, mean.KnownFraction),
            KnownLayers.ForestDensityRatio => Array.ConvertAll(indexes, _ => AllInForest),
            _ => year.Now.Values(layer, indexes),
        };

        double[][] replicates =
            Array.ConvertAll(draws, draw => Array.ConvertAll(cells, cell => cell.Fraction * LimitedMgHa(draw, cell.Ndvi, cell.Lat)));
        return new MappedYear(
            indexes,
            Array.ConvertAll(cells, cell => cell.Fraction * cell.ForestMgHa),
            LittleBags.Departures(replicates, Range.All),
            Array.ConvertAll(cells, cell => cell.Years < MeanYears),
            Array.ConvertAll(cells, cell => Equation.Covers(cell.Ndvi, cell.Lat)),
            DegradedShares: [],
            Array.ConvertAll(MappedYear.KeptLayers, Kept))
        {
            IncludesRoots = Biomass == WoodyBiomass.Total,
            ResidualSdsMgHa = Array.ConvertAll(cells, cell => (float)(cell.Fraction * Equation.ResidualSdMgHa(cell.ForestMgHa))),
            Undefined = present.Length - cells.Length,
        };
    }

    /// <summary>All of a province's inventories are left out together.</summary>
    /// <returns>Null if the others could never be fitted.</returns>
    private HeldOutSamples? LeaveEachOut(ProvinceSet provinces, bool withSds)
    {
        var tests = (
            from place in provinces.Rows.Index().GroupBy(row => provinces.Places[row.Index], row => row.Item)
            let equation = NdviEquation.Fit([.. provinces.Rows.Where((_, row) => provinces.Places[row] != place.Key)])
            where equation is not null
            from row in place
            let predicted = LimitedMgHa(equation.Coefficients, row.Ndvi, row.Lat)
            let sd = equation.PredictionSdMgHa(predicted, row.Ndvi, row.Lat)
            select (Observed: row.BiomassMgHa, Predicted: predicted, Sd: sd)).ToArray();
        return tests.Length == 0 ? null : new HeldOutSamples(
            Array.ConvertAll(tests, test => test.Observed),
            Array.ConvertAll(tests, test => test.Predicted),
            withSds ? Array.ConvertAll(tests, test => test.Sd) : [],
            Importance: []);
    }
}
