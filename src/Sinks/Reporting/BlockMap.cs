using StreamCarbon.Sinks.Maps;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Sinks.Reporting;

/// <summary>A map set summed in square blocks of cells, as the page draws it.</summary>
/// <param name="Factor">Cells along the side of a block.</param>
/// <param name="Blocks">Those that ever have a value, as row times <paramref name="Columns"/> plus column, from the south-west.</param>
/// <param name="Values">For each of the set's columns: by year, and then by block. NaN is unknown.</param>
internal sealed record BlockMap(
    string Name, int Factor, double Step, double West, double South, int Rows, int Columns, int Years, int[] Blocks,
    OrderedDictionary<string, float[]> Values);

/// <summary>Sums one map set of a commit at any coarseness.</summary>
internal sealed class BlockSummer
{
    /// <summary>A browser draws a full rectangle of this many blocks without a stutter.</summary>
    private const double MaxDrawnBlocks = 500_000;

    private readonly CommitQuery query;
    private readonly MapSet set;
    private readonly Frame frame;

    private BlockSummer(CommitQuery query, MapSet set, Frame frame, long rows) =>
        (this.query, this.set, this.frame, Rows) = (query, set, frame, rows);

    /// <summary>Of its first source.</summary>
    public long Rows { get; }

    /// <returns>Null if the set has no rows. Otherwise it is framed round those that it has.</returns>
    public static BlockSummer? For(CommitQuery query, MapSet set)
    {
        var whole = Frame.Of(set.RegionIn(query.Settings));
        QueryRow extent = query.Rows($"""
            SELECT count(*) AS n, min({whole.RowSql}) AS south, max({whole.RowSql}) AS north,
                min({whole.ColumnSql}) AS west, max({whole.ColumnSql}) AS east
            FROM {set.Sources[0].From}
            """)[0];
        int Edge(string name) => (int)extent.Number(name)!.Value;
        return extent.Number("n") is not (> 0 and double rows) ? null : new BlockSummer(
            query,
            set,
            new Frame(
                whole.Grid,
                whole.FirstRow + Edge("south"),
                Edge("north") - Edge("south") + 1,
                whole.FirstColumn + Edge("west"),
                Edge("east") - Edge("west") + 1),
            (long)rows);
    }

    /// <param name="maxRows">About how many blocks and years there may be.</param>
    public BlockMap Sum(double maxRows)
    {
        int factor = (int)Math.Ceiling(Math.Sqrt(Math.Max(Rows / maxRows, (double)frame.Rows * frame.Columns / MaxDrawnBlocks)));
        (int rows, int columns) = ((frame.Rows + factor - 1) / factor, (frame.Columns + factor - 1) / factor);
        int firstYear = query.Settings.Years.FirstYear;
        int years = set.HasYears ? query.Commit.LastYear - firstYear + 1 : 1;
        string block = FormattableString.Invariant($"({frame.RowSql} // {factor} * {columns} + {frame.ColumnSql} // {factor})::INTEGER");
        string year = set.HasYears ? FormattableString.Invariant($"(year - {firstYear})::INTEGER") : "0";

        List<int> blocks = [];
        query.ForEach($"SELECT DISTINCT {block} FROM {set.Sources[0].From} ORDER BY 1", row => blocks.Add(row.GetInt32(0)));
        OrderedDictionary<string, float[]> values = [];
        foreach ((string from, string[] names) in set.Sources)
        {
            float[][] sums = Array.ConvertAll(names, name => values[name] = [.. Enumerable.Repeat(float.NaN, years * blocks.Count)]);
            string summed = string.Join(", ", names.Select(name => $"sum({name})::DOUBLE"));
            query.ForEach($"SELECT {year} AS y, {block} AS b, {summed} FROM {from} GROUP BY y, b", row =>
            {
                int place = (row.GetInt32(0) * blocks.Count) + blocks.BinarySearch(row.GetInt32(1));
                for (int column = 0; column < sums.Length; column++)
                {
                    sums[column][place] = row.IsDBNull(2 + column) ? float.NaN : (float)row.GetDouble(2 + column);
                }
            });
        }

        return new BlockMap(
            set.Name, factor, factor * frame.Grid.Resolution, frame.West, frame.South, rows, columns, years, [.. blocks], values);
    }
}
