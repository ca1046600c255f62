using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamCarbon.Learning.Applicability;

/// <summary>Finds a query's nearest point without looking at most of them (Bentley 1975).</summary>
/// <remarks>
/// A leaf keeps its points side by side, a dimension at a time. So one vector holds sixteen distances, and each is summed in one
/// order on any processor.
/// </remarks>
internal sealed class KdTree
{
    private const int Lanes = 16;

    /// <summary>A branch is left out only if it is clearly too far, so that rounding never changes an answer.</summary>
    private const float Slack = 1.0001f;

    private readonly int dimensions;
    private readonly List<Branch> branches = [];
    private readonly Vector512<float>[] leaves;
    private readonly Vector512<int>[] groupsOfLeaves;
    private readonly int root;
    private int leafCount;

    /// <param name="columns">At least one, with at least one point. Searches are fastest with the widest first.</param>
    /// <param name="groups">A search can pass over the points of one.</param>
    public KdTree(float[][] columns, int[] groups)
    {
        dimensions = columns.Length;
        groupsOfLeaves = new Vector512<int>[(groups.Length + Lanes - 1) / Lanes];
        leaves = new Vector512<float>[groupsOfLeaves.Length * dimensions];
        root = Build(columns, groups, [.. Enumerable.Range(0, groups.Length)]);
    }

    /// <summary>A search that one thread can run for query after query.</summary>
    public Search NewSearch() => new(this);

    private static double Spread(float[] values, Span<int> points)
    {
        (double sum, double squares) = (0, 0);
        foreach (int point in points)
        {
            (sum, squares) = (sum + values[point], squares + ((double)values[point] * values[point]));
        }

        return squares - (sum * sum / points.Length);
    }

    /// <returns>A branch's index, or the complement of a leaf's.</returns>
    private int Build(float[][] columns, int[] groups, Span<int> points)
    {
        if (points.Length <= Lanes)
        {
            // A short leaf repeats its last point.
            int[] lanes = [.. points, .. Enumerable.Repeat(points[^1], Lanes - points.Length)];
            for (int dimension = 0; dimension < dimensions; dimension++)
            {
                leaves[(leafCount * dimensions) + dimension] =
                    Vector512.Create(Array.ConvertAll(lanes, point => columns[dimension][point]));
            }

            groupsOfLeaves[leafCount] = Vector512.Create(Array.ConvertAll(lanes, point => groups[point]));
            return ~leafCount++;
        }

        (int widest, double most) = (0, -1);
        for (int dimension = 0; dimension < dimensions; dimension++)
        {
            (widest, most) = Spread(columns[dimension], points) is var spread && spread > most ? (dimension, spread) : (widest, most);
        }

        float[] keys = Array.ConvertAll(points.ToArray(), point => columns[widest][point]);
        keys.AsSpan().Sort(points);
        int half = (((points.Length / 2) + Lanes - 1) / Lanes) * Lanes;
        int index = branches.Count;
        branches.Add(default);
        branches[index] = new Branch(widest, keys[half], Build(columns, groups, points[..half]), Build(columns, groups, points[half..]));
        return index;
    }

    private readonly record struct Branch(int Dimension, float Cut, int Below, int Above);

    public sealed class Search(KdTree tree)
    {
        private const int NoGroup = -1;

        /// <summary>How far the query lies outside the branch that is being searched, in each dimension.</summary>
        private readonly float[] gaps = new float[tree.dimensions];
        private float best;
        private bool wantsAny;
        private int skipped;

        public float[] Query { get; } = new float[tree.dimensions];

        /// <summary>In all searches so far.</summary>
        public long PointsCompared { get; private set; }

        /// <returns>Infinity if every point is of the group that is skipped.</returns>
        public float NearestSquared(int skipping = NoGroup)
        {
            (best, wantsAny, skipped) = (float.PositiveInfinity, false, skipping);
            Visit(tree.root, 0);
            return best;
        }

        /// <summary>Whether <see cref="NearestSquared"/> would be at most this. It stops at the first point that shows so.</summary>
        public bool HasWithin(float squared)
        {
            (best, wantsAny, skipped) = (MathF.BitIncrement(squared), true, NoGroup);
            return Visit(tree.root, 0);
        }

        /// <returns>Whether the search is over.</returns>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool Visit(int node, float leastSquared)
        {
            if (node < 0)
            {
                return Compare(~node) && wantsAny;
            }

            (int dimension, float cut, int below, int above) = tree.branches[node];
            (float gap, float before) = (Query[dimension] - cut, gaps[dimension]);
            if (Visit(gap < 0 ? below : above, leastSquared))
            {
                return true;
            }

            float beyond = leastSquared + ((gap * gap) - (before * before));
            if (beyond > best * Slack)
            {
                return false;
            }

            gaps[dimension] = gap;
            bool isOver = Visit(gap < 0 ? above : below, beyond);
            gaps[dimension] = before;
            return isOver;
        }

        /// <returns>Whether the leaf holds a nearer point.</returns>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool Compare(int leaf)
        {
            PointsCompared += Lanes;
            ReadOnlySpan<Vector512<float>> points = tree.leaves.AsSpan(leaf * Query.Length, Query.Length);
            var limit = Vector512.Create(best);
            Vector512<float> squares = skipped == NoGroup
                ? Vector512<float>.Zero
                : Vector512.Equals(tree.groupsOfLeaves[leaf], Vector512.Create(skipped))
                    .AsSingle() & Vector512.Create(float.PositiveInfinity);
            for (int dimension = 0; dimension < points.Length; dimension++)
            {
                Vector512<float> apart = points[dimension] - Vector512.Create(Query[dimension]);
                squares += apart * apart;
                if (dimension % 4 == 3 && !Vector512.LessThanAny(squares, limit))
                {
                    return false;
                }
            }

            if (!Vector512.LessThanAny(squares, limit))
            {
                return false;
            }

            for (int lane = 0; lane < Lanes && !wantsAny; lane++)
            {
                best = Math.Min(best, squares[lane]);
            }

            return true;
        }
    }
}
