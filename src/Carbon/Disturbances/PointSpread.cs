using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Disturbances;

/// <summary>Gives ground to a point record that is larger than its subcell.</summary>
internal static class PointSpread
{
    /// <summary>
    /// A rectangle of that area round the point, with the proportions of a cell. At the region's edge it slides inward,
    /// so that no area is lost. It is smaller than asked only if the whole region is.
    /// </summary>
    public static Shape Around(Vertex point, double areaHa, Region region)
    {
        Grid grid = region.Grid;
        CellWindow first = region.Windows[0];
        double west = grid.West(first.FirstColumn);
        double east = grid.West(region.Windows[^1].EndColumn) + (region.Windows.Count > 1 ? 360 : 0);
        double southStrip = Ellipsoid.StripHa(grid.South(first.FirstRow));
        double northStrip = Ellipsoid.StripHa(grid.South(first.EndRow));

        double squareWidth = grid.Resolution * Math.Sqrt(areaHa / grid.AreaHa(grid.CellAt(point.Lat, point.Lon).Row));
        double width = Math.Min(Math.Max(squareWidth, areaHa / (northStrip - southStrip)), east - west);
        double height = Math.Min(areaHa / width, northStrip - southStrip);

        double wrappedLon = point.Lon == 180 ? -180 : point.Lon;
        double left = Slide(wrappedLon < west ? wrappedLon + 360 : wrappedLon, width, west, east);
        double bottom = Slide(Ellipsoid.StripHa(point.Lat), height, southStrip, northStrip);
        var box = new Box(left, Ellipsoid.LatitudeOfStrip(bottom), left + width, Ellipsoid.LatitudeOfStrip(bottom + height));

        Box beforeAntimeridian = box with { East = Math.Min(box.East, 180) };
        Box afterAntimeridian = box with { West = Math.Max(box.West, 180) - 360, East = box.East - 360 };
        return Shape.Rectangles(new[] { beforeAntimeridian, afterAntimeridian }.Where(part => part.West < part.East));
    }

    /// <summary>The start of an interval that is centred as nearly as its bounds allow.</summary>
    private static double Slide(double centre, double length, double min, double max) =>
        Math.Max(min, Math.Min(centre - (length / 2), max - length));
}
