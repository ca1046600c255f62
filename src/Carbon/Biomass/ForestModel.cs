using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Applicability;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>The biomass model of Xu et al. (2021): a corrected random forest on every layer, and what is fitted beside it.</summary>
public sealed class ForestModel : BiomassModel
{
    private readonly CorrectedForest forest;

    internal ForestModel(LayerSet layers, SampleDigest[] trainedOn, CorrectedForest forest)
        : base(layers, trainedOn) => this.forest = forest;

    internal ForestModel(BinaryReader reader)
        : base(reader)
    {
        forest = CorrectedForest.Read(reader);
        Replicates = reader.ReadIfPresent(LittleBags.Read);
        Applicability = reader.ReadIfPresent(ApplicabilityArea.Read);
        GapFiller = reader.ReadIfPresent(GapFiller.Read);
        Degradation = reader.ReadIfPresent(DegradationExtension.Read);
    }

    public override ModelKind Kind => ModelKind.Forest;

    public double BiasWeight => forest.Weight;

    /// <summary>Null if nothing could be held out, or all samples have the same covariates.</summary>
    public ApplicabilityArea? Applicability { get; internal init; }

    public GapFiller? GapFiller { get; internal init; }

    public DegradationExtension? Degradation { get; internal init; }

    /// <summary>Null if there are no <see cref="BiomassModel.Errors"/>.</summary>
    internal LittleBags? Replicates { get; init; }

    /// <summary>Only the extension of degradation reads another year.</summary>
    public override int YearsBack(int year) => Degradation is not null && !Degradation.ObservedYears.Contains(year) ? 1 : 0;

    /// <summary>The years go together, so that a tree is fetched once for all rows.</summary>
    public override MappedYear[] Map(IReadOnlyList<YearCovariates> years, Func<int, double> latitudeOf)
    {
        int[][] cells = [.. years.Select(year => year.Now.Mappable(Layers))];
        int[] starts = [.. Enumerable.Range(0, years.Count + 1).Select(year => cells[..year].Sum(mapped => mapped.Length))];
        float[] Column(Layer layer)
        {
            float[] column = GC.AllocateUninitializedArray<float>(starts[^1]);
            for (int year = 0; year < years.Count; year++)
            {
                years[year].Now.CopyColumn(layer, cells[year], column.AsSpan(starts[year]..starts[year + 1]));
            }

            return column;
        }

        float[][] columns = Array.ConvertAll(Layers.All, Column);
        bool[]? filled = GapFiller?.Fill(columns);
        var table = new FeatureTable(columns);
        double[] predictions = NotBelowZero(forest.Predict(table));
        double[][] replicates = Replicates?.Predict(table) ?? [];

        bool[]? inside = Applicability?.Contains(columns);
        MappedYear Cut(int year, Range rows) => new(
            cells[year],
            predictions[rows],
            LittleBags.Departures(replicates, rows),
            filled?[rows] ?? [],
            inside?[rows] ?? [],
            years[year].Earlier is [Covariates before] ? Degradation!.Predict(years[year].Now, before, cells[year]) : [],
            Array.ConvertAll(MappedYear.KeptLayers, layer => years[year].Now.Values(layer, cells[year])));
        return [.. Enumerable.Range(0, years.Count).Select(year => Cut(year, starts[year]..starts[year + 1]))];
    }

    /// <summary>The permutation importance of each layer on other samples, with the model's own layers.</summary>
    public double[] ImportanceOn(TrainingSet samples)
    {
        Dataset rows = samples.ToDataset(categoricalLayers: [], GapFiller);
        return PermutationImportance.Of(Predict, rows.Columns, rows.Targets, seed: 0);
    }

    internal static double[] NotBelowZero(double[] agbMgHa) => Array.ConvertAll(agbMgHa, value => Math.Max(0, value));

    private protected override Scores? Test(SampleSet samples, int[] rows) =>
        (samples as TrainingSet)?.ToDataset(categoricalLayers: [], GapFiller).Select(rows) is Dataset data
            ? Scores.Of(Predict(data.Columns), data.Targets)
            : null;

    private protected override void WriteOwn(BinaryWriter writer)
    {
        forest.Write(writer);
        writer.WriteIfPresent(Replicates, part => part.Write(writer));
        writer.WriteIfPresent(Applicability, part => part.Write(writer));
        writer.WriteIfPresent(GapFiller, part => part.Write(writer));
        writer.WriteIfPresent(Degradation, part => part.Write(writer));
    }

    private double[] Predict(IReadOnlyList<float[]> columns) => NotBelowZero(forest.Predict(new FeatureTable(columns)));
}
