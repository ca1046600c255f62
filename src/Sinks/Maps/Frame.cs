using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Sinks.Maps;

/// <summary>A rectangle of cells, whose columns run east from its first one and may go on across the antimeridian.</summary>
internal sealed record Frame(Grid Grid, int FirstRow, int Rows, int FirstColumn, int Columns)
{
    public double West => Grid.West(FirstColumn);

    public double South => Grid.South(FirstRow);

    public double North => Grid.South(FirstRow + Rows);

    /// <summary>For SQL over a cell table: the cell's row in the frame, from the south.</summary>
    public string RowSql => FormattableString.Invariant($"(cell_id // {Grid.Columns} - {FirstRow})");

    public string ColumnSql =>
        FormattableString.Invariant($"((cell_id % {Grid.Columns} - {FirstColumn} + {Grid.Columns}) % {Grid.Columns})");

    public static Frame Of(Region region) => new(
        region.Grid, region.Windows[0].FirstRow, region.Windows[0].Rows, region.Windows[0].FirstColumn,
        region.Windows.Sum(window => window.Columns));
}
