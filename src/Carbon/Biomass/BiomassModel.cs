using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>A year's covariates of one tile.</summary>
/// <param name="Earlier">Those of the years before it that the model reads, the latest first.</param>
public sealed record YearCovariates(Covariates Now, Covariates[] Earlier);

/// <summary>Everything fitted to the records, of either kind. It is frozen, and its id is a hash of its content.</summary>
public abstract class BiomassModel
{
    private const int FormatVersion = 1;

    private readonly SampleDigest[] trainedOn;
    private string? id;

    private protected BiomassModel(LayerSet layers, SampleDigest[] trainedOn) => (Layers, this.trainedOn) = (layers, trainedOn);

    private protected BiomassModel(BinaryReader reader)
        : this(LayerSet.Read(reader), reader.ReadArray<SampleDigest>())
    {
        RandomFolds = reader.ReadIfPresent(HeldOutSamples.Read);
        SpatialBlocks = reader.ReadIfPresent(HeldOutSamples.Read);
        Errors = reader.ReadIfPresent(ErrorModel.Read);
    }

    public abstract ModelKind Kind { get; }

    public string Id => id ??= ContentHash.Shorten(ContentHash.Of(ToBytes()));

    public LayerSet Layers { get; }

    public IEnumerable<Cell> TrainingCells => trainedOn.Select(sample => sample.Cell);

    public int Samples => trainedOn.Length;

    /// <summary>Null if all samples are in one cell, or are provinces.</summary>
    public HeldOutSamples? RandomFolds { get; internal init; }

    /// <summary>A province is a block of its own. Null if all samples are in one.</summary>
    public HeldOutSamples? SpatialBlocks { get; internal init; }

    /// <summary>Null if uncertainty is off, or nothing could be held out.</summary>
    public ErrorModel? Errors { get; internal init; }

    public static BiomassModel FromBytes(byte[] bytes) => BinaryArrays.FromBytes<BiomassModel>(bytes, reader =>
        (reader.ReadInt32(), (ModelKind)reader.ReadInt32()) switch
        {
            (FormatVersion, ModelKind.Forest) => new ForestModel(reader),
            (FormatVersion, ModelKind.Ndvi) => new NdviModel(reader),
            (int version, _) => throw new OperationalException(
                $"The model has format {version}, or a kind that this release does not know. Upgrade StreamCarbon."),
        });

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.Write(FormatVersion);
        writer.Write((int)Kind);
        Layers.Write(writer);
        writer.WriteArray(trainedOn);
        writer.WriteIfPresent(RandomFolds, part => part.Write(writer));
        writer.WriteIfPresent(SpatialBlocks, part => part.Write(writer));
        writer.WriteIfPresent(Errors, part => part.Write(writer));
        WriteOwn(writer);
    });

    /// <summary>Static layers say nothing of change, so with them alone only a project's first year is mapped.</summary>
    public bool CanMap(int year, int firstYear) => year == firstYear || Layers.HasAnnual;

    /// <summary>How many of the years before it mapping a year also reads.</summary>
    public abstract int YearsBack(int year);

    /// <summary>Predicts the cells that have the covariates.</summary>
    /// <param name="latitudeOf">A cell, by its place in the tile.</param>
    public abstract MappedYear[] Map(IReadOnlyList<YearCovariates> years, Func<int, double> latitudeOf);

    /// <summary>Samples added, changed or withdrawn since training, over the samples trained on.</summary>
    public virtual double ChangedShare(SampleSet now) => SampleDigest.ChangedShare(trainedOn, now.Digests);

    /// <summary>How many samples are new or changed since training, and the model's error on them: a test that it has never seen.</summary>
    /// <param name="now">Samples with the model's own layers.</param>
    public (int Count, double? RmseMgHa) ErrorOnUnseen(SampleSet now)
    {
        var seen = new HashSet<SampleDigest>(trainedOn);
        int[] unseen = [.. Enumerable.Range(0, now.Count).Where(row => !seen.Contains(now.Digests[row]))];
        return (unseen.Length, unseen.Length > 0 ? Test(now, unseen)?.Rmse : null);
    }

    /// <returns>Null for samples of the other kind of model.</returns>
    private protected abstract Scores? Test(SampleSet samples, int[] rows);

    private protected abstract void WriteOwn(BinaryWriter writer);
}
