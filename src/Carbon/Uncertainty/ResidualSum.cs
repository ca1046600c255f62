using System.Runtime.Intrinsics;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>A tile's part of the variance of one sum of correlated residuals.</summary>
/// <param name="Places">The blocks that may covary with other tiles, with their <paramref name="Loads"/>.</param>
internal sealed record ResidualSum(double Variance, Cell[] Places, double[] Loads)
{
    /// <param name="sds">Of each cell's part in the sum.</param>
    public static ResidualSum Of(BlockCorrelation correlation, Cell[] cells, double[] sds, int side)
    {
        var tally = new ResidualTally(correlation, cells, side);
        for (int member = 0; member < sds.Length; member++)
        {
            tally.Add(member, Alone(sds[member]));
        }

        (PerMeasure variances, Blocks edge) = tally.Take();
        return new ResidualSum(variances.FirstEight[0], edge.Places, Array.ConvertAll(edge.Loads, load => load.FirstEight[0]));
    }

    public static double VarianceOf(IReadOnlyList<ResidualSum> tiles, BlockCorrelation correlation, int side)
    {
        var edges = Blocks.Join([.. tiles.Select(tile => new Blocks(tile.Places, Array.ConvertAll(tile.Loads, Alone)))]);
        return tiles.Sum(tile => tile.Variance) + correlation.Between(edges, side, acrossTilesOnly: true).FirstEight[0];
    }

    public static ResidualSum Read(BinaryReader reader) => new(reader.ReadDouble(), reader.ReadArray<Cell>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Variance);
        writer.WriteArray(Places);
        writer.WriteArray(Loads);
    }

    private static PerMeasure Alone(double value) => new(Vector512.CreateScalar(value), default);
}
