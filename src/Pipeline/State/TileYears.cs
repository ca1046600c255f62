using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Pipeline.State;

/// <summary>One tile's covariates, each year read once.</summary>
internal sealed class TileYears(TileState state)
{
    private readonly Dictionary<int, Covariates> read = [];

    public Tile Tile => state.Tile;

    public Covariates this[int year] => CollectionsMarshal.GetValueRefOrAddDefault(read, year, out _) ??= state.Covariates(year);

    /// <summary>All that have covariates, in order.</summary>
    public static IEnumerable<TileYears> All(StateView view, Region region) =>
        from tile in view.Units().Where(unit => unit.Subject == Subject.Covariates).ProjectTiles()
        orderby tile.Row, tile.Column
        select new TileYears(new TileState(view, region, tile));

    public NdviMean MeanOf(int first, int last, Layer[] layers) =>
        new([.. Enumerable.Range(0, last - Math.Max(first, YearSettings.Earliest) + 1).Select(back => this[last - back])], layers);
}
