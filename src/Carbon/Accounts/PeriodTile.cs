using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning.Spatial;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>What the covariates say of one cell over the period.</summary>
/// <param name="SuppliedMgHa">The supplied map's opening biomass. NaN is unknown, as in its SD.</param>
/// <param name="Values">Of each source in turn. A textured one has its whole window, row by row.</param>
public sealed record PeriodCell(Cell Cell, string Class, Transition Transition, double SuppliedMgHa, double SuppliedSdMgHa, float[] Values)
{
    public double? UnmappedClosingCode { get; init; }
}

/// <summary>A tile's covariates at both ends of the period. Texture reaches one cell into the tiles round it.</summary>
/// <param name="read">The static layers of any tile, with those of a year.</param>
public sealed class PeriodTile(Region region, Tile tile, AccountSettings settings, LandClasses classes, Func<Tile, int, Covariates> read)
{
    private readonly Dictionary<Tile, (Covariates Opening, Covariates Closing)> sheets = [];

    /// <summary>The tiles whose cells touch this one's, across the antimeridian too.</summary>
    public static IEnumerable<Tile> Neighbours(Tile tile, Region region)
    {
        CellWindow window = region.WindowOf(tile);
        int endColumn = Math.Min(window.EndColumn, region.Grid.Columns);
        return
            from row in (int[])[window.FirstRow - 1, window.FirstRow, window.EndRow]
            from column in (int[])[window.FirstColumn - 1, window.FirstColumn, endColumn]
            where row >= 0
            select region.TileOf(new Cell(row, (column + region.Grid.Columns) % region.Grid.Columns));
    }

    /// <summary>The places in the tile of the cells that have any static value, or any at either end.</summary>
    public int[] WithData() => [.. SheetsOf(tile).Opening.WithAnyValue().Union(SheetsOf(tile).Closing.WithAnyValue()).Order()];

    public PeriodCell[] Describe(int[] indexes, IReadOnlyList<ChangeSource> sources)
    {
        (Covariates opening, Covariates closing) = SheetsOf(tile);
        Cell[] cells = Array.ConvertAll(indexes, index => region.CellOf(tile, index));
        float[][] rows = Array.ConvertAll(cells, _ => new float[sources.Sum(source => source.Width)]);
        int start = 0;
        foreach (ChangeSource source in sources)
        {
            Fill(source, cells, rows, start);
            start += source.Width;
        }

        double[]? closingCodes = closing.PlaneOf(new Layer(settings.ClassLayer, IsAnnual: true));
        return
        [
            .. from cell in indexes.Index()
               let code = opening.Value(settings.ClassLayer, cell.Item)
               let closingCode = closingCodes?[cell.Item] ?? double.NaN
               select new PeriodCell(
                   cells[cell.Index],
                   classes.Of(code, opening.Value(settings.PlantationLayer, cell.Item)),
                   classes.Between(code, closingCode),
                   opening.Value(settings.OpeningLayer, cell.Item),
                   opening.Value(settings.OpeningSdLayer, cell.Item),
                   rows[cell.Index])
               {
                   UnmappedClosingCode = classes.Lacks(closingCode) ? closingCode : null,
               },
        ];
    }

    private (Covariates Opening, Covariates Closing) SheetsOf(Tile other) => sheets.TryGetValue(other, out var known)
        ? known
        : sheets[other] = (read(other, settings.Period!.Value.Opening), read(other, settings.Period.Value.Closing));

    private double[]? PlaneOf(ChangeSource source, Tile other)
    {
        (Covariates opening, Covariates closing) = SheetsOf(other);
        var layer = new Layer(source.Layer, IsAnnual: source.Kind != SourceKind.Static);
        return (source.Kind, opening.PlaneOf(layer), closing.PlaneOf(layer)) switch
        {
            (SourceKind.Change, double[] before, double[] after) => [.. after.Zip(before, (end, start) => end - start)],
            (SourceKind.Change, _, _) => null,
            (SourceKind.Closing, _, var after) => after,
            (_, var before, _) => before,
        };
    }

    private void Fill(ChangeSource source, Cell[] cells, float[][] rows, int start)
    {
        double[]? own = PlaneOf(source, tile);
        Dictionary<Tile, double[]?> others = [];
        float ValueAt(int row, int column)
        {
            var cell = new Cell(row, (column + region.Grid.Columns) % region.Grid.Columns);
            Tile holder = region.TileOf(cell);
            double[]? plane = row < 0 ? null
                : holder == tile ? own
                : others.TryGetValue(holder, out double[]? known) ? known
                : others[holder] = PlaneOf(source, holder);
            return plane is null ? float.NaN : (float)plane[region.IndexInTile(cell)];
        }

        foreach (((int row, int column), float[] values) in cells.Zip(rows))
        {
            for (int pixel = 0; pixel < source.Width; pixel++)
            {
                int place = source.IsTextured ? pixel : Texture.WindowPixels / 2;
                values[start + pixel] = ValueAt(row + (place / 3) - 1, column + (place % 3) - 1);
            }
        }
    }
}
