using System.Globalization;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Applicability;

namespace StreamCarbon.Tests.Learning;

public sealed class ApplicabilityTests
{
    /// <summary>The figures are those of R's CAST, unweighted and leaving one out.</summary>
    [Fact]
    public void The_cookfarm_data_match_CAST()
    {
        float[][] train = Columns("stats/aoa_cookfarm_train.csv", "DEM", "NDRE.Sd", "TWI");
        float[][] grid = Columns("stats/aoa_cookfarm_grid.csv", "DEM", "NDRE.Sd", "TWI", "DI");

        ApplicabilityArea area = ApplicabilityArea.Fit(
            [.. train.Select(column => new Feature(column))], [1, 1, 1], [.. train[0].Select((_, row) => new[] { row })])!;

        Assert.Equal(2.168399838, area.MeanDistance, tolerance: 1e-5);
        Assert.Equal(0.5287183766, area.Threshold, tolerance: 1e-5);
        Assert.Equal((3865, 3377), (grid[0].Length, area.Contains(grid[..3]).Count(isInside => isInside)));
        Assert.All(grid[3].Zip(area.Dissimilarities(grid[..3])), pair => Assert.Equal(pair.First, pair.Second, tolerance: 1e-4));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(17, 3)]
    [InlineData(1000, 9)]
    public void The_tree_finds_what_a_look_at_every_point_finds(int points, int dimensions)
    {
        var random = new Random(1);
        float[][] columns = [.. Enumerable.Range(0, dimensions).Select(_ => random.GetItems<float>([0, 1, 2, 3, 5, 8, 13], points))];
        KdTree.Search search = new KdTree(columns, [.. Enumerable.Range(0, points).Select(point => point % 3)]).NewSearch();

        for (int query = 0; query < 200; query++)
        {
            random.GetItems<float>([-1, 0.5f, 2, 7, 20], search.Query);
            float Nearest(Func<int, bool> counts) => Enumerable.Range(0, points).Where(counts)
                .Select(point => columns.Zip(search.Query, (column, at) => (column[point] - at) * (column[point] - at)).Sum())
                .DefaultIfEmpty(float.PositiveInfinity).Min();

            Assert.Equal(Nearest(_ => true), search.NearestSquared());
            Assert.Equal(Nearest(point => point % 3 != 0), search.NearestSquared(skipping: 0));
            Assert.Equal((true, false), (search.HasWithin(Nearest(_ => true)), search.HasWithin(Nearest(_ => true) - 0.1f)));
        }
    }

    [Fact]
    public void A_cell_is_compared_with_under_a_hundredth_of_20000_references()
    {
        int[][] folds = [.. Enumerable.Range(0, 20_000).Chunk(4000)];
        ApplicabilityArea area = ApplicabilityArea.Fit(Friedman.Rows(1, 20_000).Features, [1, 1, 1, 1, 1, 1], folds)!;

        area.Contains(Friedman.Rows(20_001, 5000).Columns, out long pairs);

        Assert.InRange(pairs / 5000, 1, 200);
    }

    [Fact]
    public void A_new_class_or_a_missing_value_is_outside_unless_its_feature_has_no_importance()
    {
        Feature[] features = [new([1, 2, 3, 4]), new([7, 8, 7, 8], IsCategorical: true), new([0, 1, 0, 2])];

        ApplicabilityArea area = ApplicabilityArea.Fit(features, [1, 0.1, 0], [[0, 2], [1, 3]])!;

        Assert.Equal(
            [true, false, false, false, true], area.Contains([[2.5f, 9, 2.5f, float.NaN, 2.5f], [7, 7, 9, 7, 7], [0, 0, 0, 0, 999]]));
    }

    private static float[][] Columns(string path, params string[] names)
    {
        string[][] lines = [.. File.ReadLines(RealData(path)).Select(line => line.Replace("\"", "").Split(','))];
        return Array.ConvertAll(
            names, name => Array.ConvertAll(lines[1..], line => float.Parse(line[lines[0].IndexOf(name)], CultureInfo.InvariantCulture)));
    }
}
