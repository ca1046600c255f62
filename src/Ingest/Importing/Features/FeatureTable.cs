using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Features;

/// <summary>What GeoJSON, shapefiles and GeoPackages have in common: rows with a geometry, which is brought into degrees.</summary>
internal static class FeatureTable
{
    /// <summary>The column for the number that the format itself gives a feature.</summary>
    public const string FeatureId = "feature_id";

    /// <param name="system">The name of the coordinate system that the file states, if it states one.</param>
    /// <param name="stated">That system, if it can be read.</param>
    public static SourceTable Of(
        InputFile file, string[] columns, IEnumerable<SourceRow> rows, TableOptions options, string? system, Projection? stated)
    {
        Projection projection = options.Projection ?? stated ?? (system is null
            ? Projection.Degrees
            : throw file.Error($"its coordinates are in {Excerpt.Of(system)}, and only {Projection.Supported} are read. "
                + $"Convert it: ogr2ogr -t_srs EPSG:4326 out.gpkg {file.InGdal}"));
        if (system is null && options.Crs is null && rows.Take(1).Any(row => GeometryText.IsInMetres(row.Geometry)))
        {
            throw file.Error("it names no coordinate system, and looks to be in metres, not degrees. Name one, as in --crs EPSG:32719.");
        }

        return new SourceTable(file, columns, rows.Select(row => row with { Geometry = GeometryText.InDegrees(row.Geometry, projection) }))
        {
            Options = options,
            Description = projection == Projection.Degrees ? file.Format.Name : $"{file.Format.Name} ({projection.Name})",
            HasGeometry = true,
        };
    }
}
