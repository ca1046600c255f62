using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Learning.Stacking;

/// <param name="Forest">Its trees, seed, threads and cancellation serve the whole stack.</param>
/// <param name="BoostingRounds">The most that the grid tries.</param>
public sealed record StackOptions(ForestOptions Forest, int Folds, int BoostingRounds);

/// <param name="Setting">The point of its grid that did best out of fold.</param>
public sealed record Member(string Name, string Setting, IRegressor Model);

/// <summary>Predictions, with their 5th and 95th percentiles.</summary>
public sealed record Intervals(double[] Means, double[] Lower, double[] Upper);

/// <summary>
/// A forest, boosted trees and a linear support vector regression, under a quantile regression forest that learns from what they
/// predicted for rows that they had not seen (stacked generalisation).
/// </summary>
/// <remarks>
/// The upper forest learns what is left after a linear blend of the members. By itself it would cut a straight line into steps, and
/// flatten both ends.
/// </remarks>
public sealed class StackedModel
{
    /// <summary>A leaf must be large for its 5th percentile to mean anything.</summary>
    private const int LeastLeafRows = 60;
    private const int LeavesAcross = 8;

    private readonly Blend blend;
    private readonly QuantileForest rest;

    private StackedModel(Member[] members, Blend blend, QuantileForest rest) => (Members, this.blend, this.rest) = (members, blend, rest);

    public IReadOnlyList<Member> Members { get; }

    /// <summary>Of each member in the blend.</summary>
    public IReadOnlyList<double> Weights => blend.Weights;

    /// <param name="data">At least two rows.</param>
    /// <param name="groups">Rows of one group are held out together, unless all are of one.</param>
    public static StackedModel Train(Dataset data, IReadOnlyList<long> groups, StackOptions options)
    {
        options = options with { Forest = options.Forest with { DrawsByWeight = true } };
        int[][] folds = Folds.Deal(
            groups.Distinct().Count() > 1 ? groups : [.. groups.Select((_, row) => (long)row)], options.Folds, options.Forest.Seed);
        var parallel =
            new ParallelOptions { MaxDegreeOfParallelism = options.Forest.Threads, CancellationToken = options.Forest.Cancellation };
        IReadOnlyList<Learner> learners = Learner.All;

        // By learner, point of its grid, and row.
        double[][][] heldOut = [.. learners.Select(learner => Array.ConvertAll(learner.Grid(options), _ => new double[data.Rows]))];
        Parallel.For(0, folds.Length * learners.Count, parallel, job =>
        {
            (int fold, int learner) = Math.DivRem(job, learners.Count);
            Dataset seen = data.Select(Folds.RowsOutside(folds, fold));
            IReadOnlyList<float[]> unseen = data.Select(folds[fold]).Columns;
            foreach ((int point, IRegressor model) in learners[learner].Fit(seen, Enumerable.Range(0, heldOut[learner].Length), options)
                .Index())
            {
                Folds.Scatter(model.Predict(unseen), folds[fold], heldOut[learner][point]);
            }
        });

        int[] best = Array.ConvertAll(heldOut, grid => grid.Index().MinBy(point => SquaredError(point.Item, data)).Index);
        var members = new Member[learners.Count];
        Parallel.For(0, members.Length, parallel, learner => members[learner] = new Member(
            learners[learner].Name, learners[learner].Grid(options)[best[learner]], learners[learner].Fit(data, [best[learner]], options)
                .Single()));

        var level = new Dataset([.. heldOut.Zip(best, (grid, point) => new Feature(Narrow(grid[point])))], data.Targets, data.Weights);
        var blend = Blend.Fit(level);
        double[] left = [.. data.Targets.Zip(blend.Predict(level.Columns), (target, blended) => target - blended)];
        ForestOptions upper = options.Forest with { LeafRows = Math.Max(LeastLeafRows, data.Rows / LeavesAcross) };
        return new StackedModel(members, blend, QuantileForest.Train(level.WithTargets(left), upper));
    }

    public static StackedModel Read(BinaryReader reader) => new(
        [.. Learner.All.Select(learner => new Member(learner.Name, reader.ReadString(), learner.Read(reader)))],
        Blend.Read(reader),
        QuantileForest.Read(reader));

    public void Write(BinaryWriter writer)
    {
        foreach (Member member in Members)
        {
            writer.Write(member.Setting);
            member.Model.Write(writer);
        }

        blend.Write(writer);
        rest.Write(writer);
    }

    public double[] Means(IReadOnlyList<float[]> columns) => MeansFrom(Level(columns));

    public Intervals Predict(IReadOnlyList<float[]> columns)
    {
        float[][] level = Level(columns);
        double[] blended = blend.Predict(level);
        double[][] quantiles = rest.Quantiles(level, 0.05, 0.95);
        return new Intervals(MeansFrom(level), Sum(blended, quantiles[0]), Sum(blended, quantiles[1]));
    }

    private static float[] Narrow(double[] values) => Array.ConvertAll(values, value => (float)value);

    private static double[] Sum(double[] one, double[] other) => [.. one.Zip(other, (first, second) => first + second)];

    private static double SquaredError(double[] predicted, Dataset data) =>
        predicted.Select((prediction, row) => data.Weights[row] * (prediction - data.Targets[row]) * (prediction - data.Targets[row]))
            .Sum();

    private float[][] Level(IReadOnlyList<float[]> columns) => [.. Members.Select(member => Narrow(member.Model.Predict(columns)))];

    private double[] MeansFrom(float[][] level) => Sum(blend.Predict(level), rest.Means(level));
}
