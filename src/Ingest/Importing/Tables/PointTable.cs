using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A table of which only the places matter.</summary>
internal static class PointTable
{
    /// <summary>The project's tiles that hold any of them, in order.</summary>
    public static Tile[] TilesOf(Reading reading)
    {
        SourceTable source = TableFile.Open(reading.File, new TableOptions(), names => names.Count(RecordFields.IsCoordinate) >= 2);
        var table = new BoundTable(source, reading, [RecordFields.Lat, RecordFields.Lon]);
        IEnumerable<Tile> tiles =
            from row in source.Rows.Select(table.DraftOf)
            let place = (Lat: row.Number("lat"), Lon: row.Number("lon"))
            where place is ( >= -90 and <= 90, >= -180 and <= 180)
            let cell = reading.Region.Grid.CellAt(place.Lat!.Value, place.Lon!.Value)
            where reading.Region.Contains(cell)
            select reading.Region.TileOf(cell);
        return tiles.Distinct().OrderBy(tile => (tile.Row, tile.Column)).ToArray() is [_, ..] found
            ? found
            : throw source.Lacks("--near: it has no lat and lon inside the project's box.");
    }
}
