using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.History;

namespace StreamCarbon.Ingest.Importing.Products.Hansen;

/// <summary>The Hansen records that already stand where a file lies, and which of the two prevails in each subcell.</summary>
/// <remarks>
/// A release may move a pixel to another year, so replacing ids would not do: what it no longer says must be withdrawn. And a window
/// cut from a tile sees only a part of the subcells on its edge, so an id names the part that was seen. Where two views of a subcell
/// overlap, the wider prevails, and of equal ones the newer. The other counts only for the years after the winner's release.
/// </remarks>
internal sealed class LossLedger
{
    public const int BaseYear = 2000;
    public const int LastYear = 2099;

    private const string Prefix = "hansen:";

    private readonly Grid subcells;
    private readonly Box extent;
    private readonly CellWindow window;
    private readonly int release;

    /// <summary>For each row of subcells, the first view of every column, then the second where any has one, and so on.</summary>
    private readonly SortedDictionary<int, List<View[]>> rows = [];

    /// <param name="release">Null if it is not known, which counts as the newest.</param>
    public LossLedger(Reading reading, Box extent, int? release, IEnumerable<Touch> history)
    {
        Region region = reading.Region;
        (subcells, this.extent, this.release) = (region.Subcells, extent, release ?? LastYear);
        window = region.Clip(region.Grid.Cover(extent)).FirstOrDefault().Refine(region.SubcellsPerSide);
        HashSet<string> onOtherGrids = [];
        foreach (Touch touch in history.Where(touch => touch.Name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            if (Parse(touch.Name) is not (Grid grid, Cell subcell, int year, Part part))
            {
                continue;
            }

            if (grid == subcells && window.Contains(subcell))
            {
                ref View view = ref ViewOf(subcell, part);
                view.Years = touch.IsLive ? view.Years | BitOf(year) : view.Years & ~BitOf(year);
                view.IsOfOtherFile = touch.IsLive ? Origin.Parse(touch.Origin ?? "").Name != reading.Origin.Name : view.IsOfOtherFile;
                view.Release = touch.IsLive ? (int)Math.Clamp(Math.Max(touch.Revision, view.LatestYear), 0, LastYear) : view.Release;
            }
            else if (grid != subcells && grid.Cover(extent).Contains(subcell))
            {
                _ = touch.IsLive ? onOtherGrids.Add(touch.Name) : onOtherGrids.Remove(touch.Name);
            }
        }

        if (onOtherGrids.Count > 0)
        {
            throw reading.File.Error(
                "the topic holds Hansen's loss here on subcells of another size, and both would count. Retract that file first.");
        }
    }

    /// <returns>The id of the file's record for a subcell and year, or null if what already stands prevails.</returns>
    public string? Admit(Cell subcell, int year)
    {
        Part seen = SeenOf(subcell);
        List<View[]> views = rows.GetValueOrDefault(subcell.Row) ?? [];
        int column = subcell.Column - window.FirstColumn;
        bool Prevails(View old) => old.IsLive && old.Part.Overlaps(seen) && !Yields(old, seen) && year <= old.Release;
        if (views.Exists(layer => Prevails(layer[column])))
        {
            return null;
        }

        foreach (View[] layer in views.Where(layer => layer[column].Part == seen))
        {
            layer[column].Years &= ~BitOf(year);
        }

        return IdOf(subcell, year, seen);
    }

    /// <summary>The records that the file prevails over and has not replaced. It is asked after every <see cref="Admit"/>.</summary>
    /// <returns>Contradicted are those of another file that saw the very same ground.</returns>
    public IEnumerable<(string Id, int Revision, bool IsContradicted)> Outdated() =>
        from row in rows
        from layer in row.Value
        from old in layer.Index()
        where old.Item.IsLive
        let subcell = new Cell(row.Key, window.FirstColumn + old.Index)
        where Yields(old.Item, SeenOf(subcell))
        from year in Enumerable.Range(BaseYear, release - BaseYear + 1)
        where (old.Item.Years & BitOf(year)) != 0
        select (IdOf(subcell, year, old.Item.Part), old.Item.Release, old.Item.IsOfOtherFile && old.Item.Part == SeenOf(subcell));

    private static UInt128 BitOf(int year) => UInt128.One << (year - BaseYear);

    /// <summary>An id is <c>hansen:GRID_ROWS:SUBCELL:YEAR</c>, and then the part unless that is the whole.</summary>
    private static (Grid Grid, Cell Subcell, int Year, Part Part)? Parse(string id)
    {
        long[] numbers = Array.ConvertAll(
            id[Prefix.Length..].Split(':'), text => long.TryParse(text, CultureInfo.InvariantCulture, out long number) ? number : -1);
        Part? part = numbers switch
        {
            [_, _, _] => Part.Whole,
            [_, _, _, long west, long south, long east, long north] => new Part((short)west, (short)south, (short)east, (short)north),
            _ => null,
        };
        return numbers is [> 0 and < int.MaxValue / 2 and long gridRows, long subcell, >= BaseYear and <= LastYear and long year, ..]
            && new Grid((int)gridRows) is var grid && grid.CellWithId(subcell) is Cell cell && part is not null
                ? (grid, cell, (int)year, part.Value)
                : null;
    }

    private string IdOf(Cell subcell, int year, Part part) => $"{Prefix}{subcells.Rows}:{subcells.IdOf(subcell)}:{year}"
        + (part == Part.Whole ? "" : $":{part.West}:{part.South}:{part.East}:{part.North}");

    private bool Yields(View old, Part seen) => seen.Contains(old.Part) && (seen != old.Part || release >= old.Release);

    private Part SeenOf(Cell subcell)
    {
        short Share(double degrees) => (short)Math.Round(Part.Side * Math.Clamp(degrees / subcells.Resolution, 0, 1));
        (double west, double south) = (subcells.West(subcell.Column), subcells.South(subcell.Row));
        return new Part(Share(extent.West - west), Share(extent.South - south), Share(extent.East - west), Share(extent.North - south));
    }

    private ref View ViewOf(Cell subcell, Part part)
    {
        List<View[]> layers = rows.TryGetValue(subcell.Row, out List<View[]>? known) ? known : rows[subcell.Row] = [];
        int column = subcell.Column - window.FirstColumn;
        View[]? layer = layers.Find(views => views[column].Part == part || views[column].Part == default);
        if (layer is null)
        {
            layers.Add(layer = new View[window.Columns]);
        }

        layer[column].Part = part;
        return ref layer[column];
    }

    /// <summary>A rectangle within a subcell, in thousandths of its side.</summary>
    private readonly record struct Part(short West, short South, short East, short North)
    {
        public const short Side = 1000;

        public static Part Whole => new(0, 0, Side, Side);

        public bool Contains(Part other) => West <= other.West && South <= other.South && East >= other.East && North >= other.North;

        public bool Overlaps(Part other) => West < other.East && South < other.North && East > other.West && North > other.South;
    }

    /// <param name="Years">A bit for each year that has a live record.</param>
    private record struct View(UInt128 Years, Part Part, int Release, bool IsOfOtherFile)
    {
        public readonly bool IsLive => Years != 0;

        public readonly int LatestYear => BaseYear + (int)UInt128.Log2(Years);
    }
}
