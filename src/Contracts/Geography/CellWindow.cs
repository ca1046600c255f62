namespace StreamCarbon.Contracts.Geography;

/// <summary>A rectangle of cells that does not cross the antimeridian. Its ends are exclusive.</summary>
public readonly record struct CellWindow(int FirstRow, int EndRow, int FirstColumn, int EndColumn)
{
    public int Rows => EndRow - FirstRow;

    public int Columns => EndColumn - FirstColumn;

    public bool IsEmpty => Rows <= 0 || Columns <= 0;

    public bool Contains(Cell cell) =>
        cell.Row >= FirstRow && cell.Row < EndRow && cell.Column >= FirstColumn && cell.Column < EndColumn;

    public CellWindow Intersect(CellWindow other) => new(
        Math.Max(FirstRow, other.FirstRow),
        Math.Min(EndRow, other.EndRow),
        Math.Max(FirstColumn, other.FirstColumn),
        Math.Min(EndColumn, other.EndColumn));

    /// <summary>The same ground on a grid whose cells are <paramref name="factor"/> times narrower.</summary>
    public CellWindow Refine(int factor) => new(FirstRow * factor, EndRow * factor, FirstColumn * factor, EndColumn * factor);
}
