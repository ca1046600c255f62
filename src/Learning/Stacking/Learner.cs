using StreamCarbon.Learning.Boosting;
using StreamCarbon.Learning.Forests;
using StreamCarbon.Learning.Linear;

namespace StreamCarbon.Learning.Stacking;

/// <summary>A kind of member, with the small grid of settings that it is tuned on.</summary>
internal abstract class Learner
{
    public static IReadOnlyList<Learner> All { get; } = [new Forest(), new Boosting(), new SupportVectors()];

    public abstract string Name { get; }

    /// <summary>Each point of the grid, in words.</summary>
    public abstract string[] Grid(StackOptions options);

    /// <summary>A model for each of these points of the grid, on one thread.</summary>
    public abstract IEnumerable<IRegressor> Fit(Dataset data, IEnumerable<int> points, StackOptions options);

    public abstract IRegressor Read(BinaryReader reader);

    private sealed class Forest : Learner
    {
        private static readonly (int LeafRows, double FeatureShare)[] Points = [(5, 0.33), (10, 0.67), (30, 0.5)];

        public override string Name => "forest";

        public override string[] Grid(StackOptions options) =>
            Array.ConvertAll(Points, point => $"leaves of {point.LeafRows}, {100 * point.FeatureShare:F0} % of the covariates");

        public override IEnumerable<IRegressor> Fit(Dataset data, IEnumerable<int> points, StackOptions options) =>
            from point in points
            let chosen = options.Forest with { LeafRows = Points[point].LeafRows, FeatureShare = Points[point].FeatureShare, Threads = 1 }
            select RandomForest.Train(data, chosen).Forest;

        public override IRegressor Read(BinaryReader reader) => RandomForest.Read(reader);
    }

    /// <summary>The first rounds of a longer run are the shorter one, so each rate is trained once.</summary>
    private sealed class Boosting : Learner
    {
        private static readonly (double Rate, int Tenths)[] Points = [(0.02, 2), (0.02, 5), (0.02, 10), (0.1, 1), (0.1, 2), (0.1, 5)];

        public override string Name => "boosted trees";

        public override string[] Grid(StackOptions options) =>
            [.. Points.Select((point, index) => FormattableString.Invariant($"rate {point.Rate}, {RoundsAt(index, options)} rounds"))];

        public override IEnumerable<IRegressor> Fit(Dataset data, IEnumerable<int> points, StackOptions options)
        {
            var coding = NumericCoding.Fit(data.Features);
            float[][] columns = coding.Apply(data.Columns);
            return
                from point in points
                group point by Points[point].Rate into rate
                let longest = BoostedTrees.Train(columns, data.Targets, (int)options.Forest.Seed, new BoostingOptions
                {
                    Rounds = rate.Max(point => RoundsAt(point, options)),
                    Rate = rate.Key,
                    Leaves = Math.Clamp(data.Rows / 100, 4, 32),
                    FeatureShare = 0.75,

                    // On few rows, FastTree's time goes to walking its bins.
                    Bins = Math.Clamp(data.Rows / 30, 16, 255),
                    Weights = data.Weights,
                })
                from point in rate
                select new CodedTrees(coding, longest.First(RoundsAt(point, options)));
        }

        public override IRegressor Read(BinaryReader reader) => new CodedTrees(NumericCoding.Read(reader), BoostedTrees.Read(reader));

        private static int RoundsAt(int point, StackOptions options) => Math.Max(1, options.BoostingRounds * Points[point].Tenths / 10);
    }

    private sealed class SupportVectors : Learner
    {
        private static readonly (double Cost, double Epsilon)[] Points = [(0.003, 0.1), (1, 0.1), (1, 0.6)];

        public override string Name => "support vectors";

        public override string[] Grid(StackOptions options) =>
            Array.ConvertAll(Points, point => FormattableString.Invariant($"cost {point.Cost}, epsilon {point.Epsilon}"));

        public override IEnumerable<IRegressor> Fit(Dataset data, IEnumerable<int> points, StackOptions options) =>
            points.Select(point => SupportVectorRegression.Train(data, Points[point].Cost, Points[point].Epsilon));

        public override IRegressor Read(BinaryReader reader) => SupportVectorRegression.Read(reader);
    }

    private sealed record CodedTrees(NumericCoding Coding, BoostedTrees Trees) : IRegressor
    {
        public double[] Predict(IReadOnlyList<float[]> columns) => Trees.Predict(Coding.Apply(columns));

        public void Write(BinaryWriter writer)
        {
            Coding.Write(writer);
            Trees.Write(writer);
        }
    }
}
