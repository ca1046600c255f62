using System.Globalization;

namespace StreamCarbon.Contracts.Geography;

/// <summary>A square block of cells, counted like them. With a year, it is the unit of state, invalidation and output.</summary>
public readonly record struct Tile(int Row, int Column)
{
    /// <summary>The name of the tile's files, such as <c>r17c23</c>.</summary>
    public string Name => string.Create(CultureInfo.InvariantCulture, $"r{Row}c{Column}");
}
