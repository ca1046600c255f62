using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Applicability;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Stacking;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>The predicted change of some cells, in Mg/ha of biomass. The last two are null if the model has no applicability.</summary>
public sealed record PredictedChange(Intervals ChangeMgHa, double[]? Dissimilarities, bool[]? AreInside);

/// <summary>
/// Everything that an account fits to its references (Araza et al. 2023). It is frozen, and its id is a hash of its content.
/// It works in biomass, so that the carbon fraction can change without it.
/// </summary>
public sealed class ChangeModel
{
    private const int FormatVersion = 1;

    /// <summary>With fewer blocks, holding one out leaves none for the stack to hold out in its turn.</summary>
    private const int LeastBlocks = 3;

    private readonly SampleDigest[] trainedOn;
    private readonly Lazy<string> id;

    private ChangeModel(SampleDigest[] trainedOn)
    {
        this.trainedOn = trainedOn;
        id = new Lazy<string>(() => ContentHash.Shorten(ContentHash.Of(ToBytes())));
    }

    public string Id => id.Value;

    public int References => trainedOn.Length;

    public required ChangeCovariates Covariates { get; init; }

    /// <summary>The tests give an importance for each covariate, and then for each of these.</summary>
    public required IReadOnlyList<string> Groups { get; init; }

    public required double BlockDegrees { get; init; }

    public required StackedModel Stack { get; init; }

    public required StackTest RandomFolds { get; init; }

    /// <summary>Null if the references lie in too few blocks.</summary>
    public required StackTest? SpatialBlocks { get; init; }

    /// <summary>Null if all references have the same covariates.</summary>
    public required ApplicabilityArea? Applicability { get; init; }

    public required GainErrors Errors { get; init; }

    public required SuppliedMapErrors? SuppliedErrors { get; init; }

    /// <remarks>
    /// Most cells are far from any reference. So the stack learns from members that were tested on whole blocks, and the blocks also
    /// give the errors and the applicability. Random folds are there to be compared with the paper's.
    /// </remarks>
    public static ChangeModel Train(ReferenceSet references, Settings settings, CancellationToken cancellation)
    {
        var forest = new ForestOptions
        {
            Trees = settings.Model.Trees,
            Seed = (ulong)settings.Model.Seed,
            Threads = settings.Run.EffectiveThreads,
            Cancellation = cancellation,
        };
        var options = new StackOptions(forest, settings.Model.Folds, settings.Accounts.BoostingRounds);
        var covariates = ChangeCovariates.Fit(references, settings.Accounts);
        var data = new Dataset(
            covariates.Features(Array.ConvertAll(references.Rows, row => row.Cell.Values)),
            Array.ConvertAll(references.Rows, row => row.Measured.ChangeMgHa),
            references.Weights());
        (string Name, int[] Members)[] groups = covariates.Groups(settings.Accounts);
        int[][] shuffled = [.. data.Features.Select((_, feature) => new[] { feature }), .. groups.Select(group => group.Members)];

        long[] cells = Array.ConvertAll(references.Digests, reference => settings.Grid.Cells.IdOf(reference.Cell));
        (double blockDegrees, long[] blocks) = BlocksOf(Array.ConvertAll(references.Digests, reference => reference.Cell), settings);
        StackTest random = StackTest.Run(data, cells, shuffled, options)!;
        StackTest? spatial = blocks.Distinct().Count() >= LeastBlocks ? StackTest.Run(data, blocks, shuffled, options) : null;
        StackTest fairest = spatial ?? random;
        return new ChangeModel(references.Digests)
        {
            Covariates = covariates,
            Groups = Array.ConvertAll(groups, group => group.Name),
            BlockDegrees = blockDegrees,
            Stack = StackedModel.Train(data, spatial is null ? cells : blocks, options),
            RandomFolds = random,
            SpatialBlocks = spatial,
            Applicability = ApplicabilityArea.Fit(data.Features, fairest.Importance[..data.Features.Count], fairest.RowsOfFolds),
            Errors = GainErrors.Fit(references, fairest, settings),
            SuppliedErrors = SuppliedMapErrors.Fit(references, settings),
        };
    }

    public static ChangeModel FromBytes(byte[] bytes) =>
        BinaryArrays.FromBytes(bytes, reader => reader.ReadInt32() is int version and not FormatVersion
            ? throw new OperationalException(
                $"The account's model has format {version}, but this release reads {FormatVersion}. Upgrade StreamCarbon.")
            : new ChangeModel(reader.ReadArray<SampleDigest>())
            {
                Covariates = ChangeCovariates.Read(reader),
                Groups = reader.ReadList(reader.ReadString),
                BlockDegrees = reader.ReadDouble(),
                Stack = StackedModel.Read(reader),
                RandomFolds = StackTest.Read(reader),
                SpatialBlocks = reader.ReadIfPresent(StackTest.Read),
                Applicability = reader.ReadIfPresent(ApplicabilityArea.Read),
                Errors = GainErrors.Read(reader),
                SuppliedErrors = reader.ReadIfPresent(SuppliedMapErrors.Read),
            });

    public byte[] ToBytes() => BinaryArrays.ToBytes(writer =>
    {
        writer.Write(FormatVersion);
        writer.WriteArray(trainedOn);
        Covariates.Write(writer);
        writer.WriteList(Groups, writer.Write);
        writer.Write(BlockDegrees);
        Stack.Write(writer);
        RandomFolds.Write(writer);
        writer.WriteIfPresent(SpatialBlocks, part => part.Write(writer));
        writer.WriteIfPresent(Applicability, part => part.Write(writer));
        Errors.Write(writer);
        writer.WriteIfPresent(SuppliedErrors, part => part.Write(writer));
    });

    /// <param name="cells">Described by the model's own sources.</param>
    public PredictedChange Predict(PeriodCell[] cells)
    {
        float[][] columns = Array.ConvertAll(Covariates.Features(Array.ConvertAll(cells, cell => cell.Values)), feature => feature.Values);
        return new PredictedChange(Stack.Predict(columns), Applicability?.Dissimilarities(columns), Applicability?.Contains(columns));
    }

    /// <summary>References added, changed or withdrawn since training, over those trained on.</summary>
    public double ChangedShare(ReferenceSet now) => SampleDigest.ChangedShare(trainedOn, now.Digests);

    private static (double Degrees, long[] Blocks) BlocksOf(Cell[] cells, Settings settings)
    {
        const int BlocksAcross = 10;
        Grid grid = settings.Grid.Cells;

        // Counted from the box's west edge, so that references on both sides of the antimeridian are neighbours.
        int west = settings.Grid.ToRegion().Windows[0].FirstColumn;
        int[] columns = Array.ConvertAll(cells, cell => (cell.Column - west + grid.Columns) % grid.Columns);
        double side = Math.Max(1, settings.Accounts.BlockDegrees > 0
            ? settings.Accounts.BlockDegrees / grid.Resolution
            : (1.0 + Math.Max(cells[^1].Row - cells[0].Row, columns.Max() - columns.Min())) / BlocksAcross);
        int leftmost = columns.Min();
        return (
            side * grid.Resolution,
            [.. cells.Zip(
                columns, (cell, column) => ((long)((cell.Row - cells[0].Row) / side) << 32) + (long)((column - leftmost) / side))]);
    }
}
