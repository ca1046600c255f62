using StreamCarbon.Carbon.Fluxes;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>What a year's covariates say of one cell of a tile.</summary>
public readonly record struct MappedCell(int Index, double AgbMgHa, ForestCover Cover);

/// <summary>Everything fitted to the samples. It is frozen, and its id is a hash of its content.</summary>
public sealed class BiomassModel
{
    private const int FormatVersion = 1;

    private readonly CorrectedForest forest;
    private readonly SampleDigest[] trainedOn;

    internal BiomassModel(
        IReadOnlyList<Layer> layers, CorrectedForest forest, SampleDigest[] trainedOn, Scores? randomFolds, Scores? spatialBlocks)
    {
        this.forest = forest;
        this.trainedOn = trainedOn;
        Layers = layers;
        RandomFolds = randomFolds;
        SpatialBlocks = spatialBlocks;
        Id = ContentHash.Shorten(ContentHash.Of(ToBytes()));
    }

    public string Id { get; }

    public IReadOnlyList<Layer> Layers { get; }

    public int Samples => trainedOn.Length;

    public double BiasWeight => forest.Weight;

    /// <summary>Null if all samples are in one cell.</summary>
    public Scores? RandomFolds { get; }

    /// <summary>Null if all samples are in one block.</summary>
    public Scores? SpatialBlocks { get; }

    /// <summary>The error to expect in a cell. Most cells are far from any sample, so spatial blocks are the fairer test.</summary>
    public double? ResidualSdMgHa => (SpatialBlocks ?? RandomFolds)?.Rmse;

    public static BiomassModel FromBytes(byte[] bytes) => BinaryArrays.FromBytes(bytes, reader =>
    {
        int version = reader.ReadInt32();
        if (version != FormatVersion)
        {
            throw new OperationalException($"The model has format {version}, but this release reads {FormatVersion}. Upgrade StreamCarbon.");
        }

        Layer[] layers = reader.ReadList(() => Layer.Read(reader));
        return new BiomassModel(layers, CorrectedForest.Read(reader), reader.ReadArray<SampleDigest>(), ReadScores(reader), ReadScores(reader));
    });

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.Write(FormatVersion);
        writer.WriteList(Layers, layer => layer.Write(writer));
        forest.Write(writer);
        writer.WriteArray(trainedOn);
        WriteScores(writer, RandomFolds);
        WriteScores(writer, SpatialBlocks);
    });

    /// <summary>Static layers say nothing of change, so with them alone only a project's first year is mapped.</summary>
    public bool CanMap(int year, int firstYear) => year == firstYear || Layers.Any(layer => layer.IsAnnual);

    /// <summary>Predicts the cells that have the covariates, in order.</summary>
    public MappedCell[] Map(Covariates covariates)
    {
        int[] cells = covariates.Mappable(Layers);
        double[] predictions = forest.Predict([.. Layers.Select(layer => covariates.Column(layer, cells))]);
        return
        [
            .. cells.Zip(predictions, (cell, agbMgHa) => new MappedCell(
                cell,
                NotBelowZero(agbMgHa),
                ForestCover.Of(covariates.Value(KnownLayers.ForestFraction, cell), covariates.Value(KnownLayers.ForestDensityRatio, cell)))),
        ];
    }

    /// <summary>Samples added, changed or withdrawn since training, over the samples trained on.</summary>
    public double ChangedShare(TrainingSet now)
    {
        var differing = new HashSet<SampleDigest>(trainedOn);
        differing.SymmetricExceptWith(now.Digests);
        return (double)differing.DistinctBy(sample => (sample.Cell, sample.Year)).Count() / Samples;
    }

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

        Dataset rows = now.ToDataset(categoricalLayers: []).Select(unseen);
        return (unseen.Length, Scores.Of(Array.ConvertAll(forest.Predict(rows.Columns), NotBelowZero), rows.Targets).Rmse);
    }

    internal static double NotBelowZero(double agbMgHa) => Math.Max(0, agbMgHa);

    private static Scores? ReadScores(BinaryReader reader) =>
        reader.ReadBoolean() ? new Scores(reader.ReadOptional(), reader.ReadDouble(), reader.ReadDouble()) : null;

    private static void WriteScores(BinaryWriter writer, Scores? scores)
    {
        writer.Write(scores is not null);
        if (scores is not null)
        {
            writer.WriteOptional(scores.R2);
            writer.Write(scores.Rmse);
            writer.Write(scores.Bias);
        }
    }
}
