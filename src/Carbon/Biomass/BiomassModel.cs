using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Applicability;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Everything fitted to the records. It is frozen, and its id is a hash of its content.</summary>
public sealed class BiomassModel
{
    private const int FormatVersion = 1;

    private readonly CorrectedForest forest;
    private readonly SampleDigest[] trainedOn;
    private readonly Lazy<string> id;

    internal BiomassModel(LayerSet layers, CorrectedForest forest, SampleDigest[] trainedOn)
    {
        this.forest = forest;
        this.trainedOn = trainedOn;
        Layers = layers;
        id = new Lazy<string>(() => ContentHash.Shorten(ContentHash.Of(ToBytes())));
    }

    public string Id => id.Value;

    public LayerSet Layers { get; }

    public IEnumerable<Cell> TrainingCells => trainedOn.Select(sample => sample.Cell);

    public int Samples => trainedOn.Length;

    public double BiasWeight => forest.Weight;

    /// <summary>Null if all samples are in one cell.</summary>
    public HeldOutSamples? RandomFolds { get; internal init; }

    /// <summary>Null if all samples are in one block.</summary>
    public HeldOutSamples? SpatialBlocks { get; internal init; }

    /// <summary>Null if uncertainty is off, or nothing could be held out.</summary>
    public ErrorModel? Errors { get; internal init; }

    /// <summary>Null if nothing could be held out, or all samples have the same covariates.</summary>
    public ApplicabilityArea? Applicability { get; internal init; }

    public GapFiller? GapFiller { get; internal init; }

    public DegradationExtension? Degradation { get; internal init; }

    public static BiomassModel FromBytes(byte[] bytes) => BinaryArrays.FromBytes(bytes, reader =>
    {
        int version = reader.ReadInt32();
        if (version != FormatVersion)
        {
            throw new OperationalException(
                $"The model has format {version}, but this release reads {FormatVersion}. Upgrade StreamCarbon.");
        }

        return new BiomassModel(LayerSet.Read(reader), CorrectedForest.Read(reader), reader.ReadArray<SampleDigest>())
        {
            RandomFolds = reader.ReadIfPresent(HeldOutSamples.Read),
            SpatialBlocks = reader.ReadIfPresent(HeldOutSamples.Read),
            Errors = reader.ReadIfPresent(ErrorModel.Read),
            Applicability = reader.ReadIfPresent(ApplicabilityArea.Read),
            GapFiller = reader.ReadIfPresent(GapFiller.Read),
            Degradation = reader.ReadIfPresent(DegradationExtension.Read),
        };
    });

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.Write(FormatVersion);
        Layers.Write(writer);
        forest.Write(writer);
        writer.WriteArray(trainedOn);
        writer.WriteIfPresent(RandomFolds, part => part.Write(writer));
        writer.WriteIfPresent(SpatialBlocks, part => part.Write(writer));
        writer.WriteIfPresent(Errors, part => part.Write(writer));
        writer.WriteIfPresent(Applicability, part => part.Write(writer));
        writer.WriteIfPresent(GapFiller, part => part.Write(writer));
        writer.WriteIfPresent(Degradation, part => part.Write(writer));
    });

    /// <summary>Static layers say nothing of change, so with them alone only a project's first year is mapped.</summary>
    public bool CanMap(int year, int firstYear) => year == firstYear || Layers.HasAnnual;

    /// <summary>Whether mapping this year also reads the covariates of the year before.</summary>
    public bool LooksBack(int year) => Degradation is not null && !Degradation.ObservedYears.Contains(year);

    /// <summary>Predicts the cells that have the covariates, for several years at once: a tree is fetched once for all rows.</summary>
    /// <param name="years">Each with the covariates of the year before, if it <see cref="LooksBack"/>.</param>
    public MappedYear[] Map(IReadOnlyList<(Covariates Now, Covariates? Before)> years)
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
        double[][] replicates = Errors?.Replicates.Predict(table) ?? [];

        bool[]? inside = Applicability?.Contains(columns);
        MappedYear Cut(int year, Range rows) => new(
            cells[year],
            predictions[rows],
            LittleBags.Departures(replicates, rows),
            filled?[rows] ?? [],
            inside?[rows] ?? [],
            years[year].Before is Covariates before ? Degradation!.Predict(years[year].Now, before, cells[year]) : [],
            Array.ConvertAll(MappedYear.KeptLayers, layer => years[year].Now.Values(layer, cells[year])));
        return [.. Enumerable.Range(0, years.Count).Select(year => Cut(year, starts[year]..starts[year + 1]))];
    }

    /// <summary>Samples added, changed or withdrawn since training, over the samples trained on.</summary>
    public double ChangedShare(TrainingSet now) => SampleDigest.ChangedShare(trainedOn, now.Digests);

    /// <summary>How many samples are new or changed since training, and the model's error on them: a test that it has never seen.</summary>
    /// <param name="now">Samples with the model's own layers.</param>
    public (int Count, double? RmseMgHa) ErrorOnUnseen(TrainingSet now)
    {
        var seen = new HashSet<SampleDigest>(trainedOn);
        int[] unseen = [.. Enumerable.Range(0, now.Count).Where(row => !seen.Contains(now.Digests[row]))];
        if (unseen.Length == 0)
        {
            return (0, null);
        }

        Dataset rows = now.ToDataset(categoricalLayers: [], GapFiller).Select(unseen);
        return (unseen.Length, Scores.Of(Predict(rows.Columns), rows.Targets).Rmse);
    }

    /// <summary>The permutation importance of each layer on other samples, with the model's own layers.</summary>
    public double[] ImportanceOn(TrainingSet samples)
    {
        Dataset rows = samples.ToDataset(categoricalLayers: [], GapFiller);
        return PermutationImportance.Of(Predict, rows.Columns, rows.Targets, seed: 0);
    }

    internal static double[] NotBelowZero(double[] agbMgHa) => Array.ConvertAll(agbMgHa, value => Math.Max(0, value));

    private double[] Predict(IReadOnlyList<float[]> columns) => NotBelowZero(forest.Predict(new FeatureTable(columns)));
}
