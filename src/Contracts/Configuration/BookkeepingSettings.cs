using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Configuration;

public sealed record BookkeepingSettings
{
    /// <summary>The table whose presence switches the stage on.</summary>
    internal const string Table = "bookkeeping";

    /// <summary>Tiles are kept small, since each holds its cells' whole history while it is worked on.</summary>
    private const int MaxTileCells = 50;

    public bool Enabled { get; init; }

    public Grid Cells { get; init; } = new(Rows: 720);

    /// <summary>Zero is the project's first year.</summary>
    public int StartYear { get; init; }

    public NamedFile ParametersFile { get; init; } = new(".toml");

    public bool LossAsClearing { get; init; }

    /// <summary>The codes are those of the WWF and RESOLVE biomes.</summary>
    public IReadOnlyList<string> BiomePfts { get; init; } =
    [
        "1=tropical_evergreen", "2=tropical_deciduous", "3=tropical_deciduous", "4=temperate_deciduous", "5=temperate_needleleaf",
        "6=boreal", "7=savanna", "8=grass", "9=savanna", "10=grass", "11=tundra", "12=dense_shrub", "13=open_shrub",
        "14=tropical_evergreen",
    ];

    public string DefaultPft { get; init; } = "";

    public bool Thresholds { get; init; } = true;

    public double MaxMgcHa { get; init; } = 375;

    public double Percentile { get; init; } = 99;

    public IReadOnlyList<string> ClimateLayers { get; init; } = [];

    /// <summary>Those for which land-use records count.</summary>
    public YearSettings YearsOf(YearSettings project) => StartYear == 0 ? project : project with { FirstYear = StartYear };

    /// <summary>The bookkeeping cells that touch a cell of the project, in tiles of about the project's size.</summary>
    public Region RegionOver(Region project)
    {
        (Grid grid, CellWindow west, CellWindow east) = (project.Grid, project.Windows[0], project.Windows[^1]);
        var box = new Box(grid.West(west.FirstColumn), grid.South(west.FirstRow), grid.West(east.EndColumn), grid.South(west.EndRow));
        int tileCells = (int)Math.Round((double)project.TileCells * Cells.Rows / grid.Rows);
        return new Region(Cells, box, Math.Clamp(tileCells, 1, MaxTileCells), subcellsPerDegree: 0);
    }
}
