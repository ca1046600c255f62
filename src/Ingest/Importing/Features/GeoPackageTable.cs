using System.Buffers.Binary;
using Microsoft.Data.Sqlite;
using NetTopologySuite.IO;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Features;

/// <summary>One layer of features in a GeoPackage.</summary>
internal static class GeoPackageTable
{
    private const int HeaderBytes = 100;

    public static SourceTable Open(InputFile file, TableOptions options) => file.Guard(() =>
    {
        RequireEveryPage(file);
        (string table, string geometry, string? definition) = Layer(file, options.Table);
        (string Name, bool IsKey)[] columns =
        [
            .. Query(file, "SELECT name, pk FROM pragma_table_info($table)", table)
                .Select(column => (Name: (string)column[0], IsKey: (long)column[1] > 0))
                .Where(column => !column.Name.Equals(geometry, StringComparison.OrdinalIgnoreCase)),
        ];

        string selected = string.Join(", ", columns.Select(column => column.Name).Prepend(geometry).Select(Quoted));
        var shapes = new GeoPackageGeoReader();
        IEnumerable<SourceRow> rows = Query(file, $"SELECT {selected} FROM {Quoted(table)}", table).Select((row, index) => new SourceRow(
            $"feature {index + 1}",
            Array.ConvertAll(row[1..], CellText.Of),
            row[0] is byte[] blob ? GeometryText.Of(shapes.Read(blob)) : null));
        string[] names = Array.ConvertAll(columns, column => column.IsKey ? FeatureTable.FeatureId : column.Name);
        WellKnownText? system = definition is null ? null : new(definition);
        Projection? projection = system is null ? null : system.ToProjection() ?? EpsgCodes.Find(system.Name);
        return FeatureTable.Of(file, names, file.GuardEach(rows), options, system?.Name, projection);
    });

    private static (string Table, string Geometry, string? Definition) Layer(InputFile file, string? wanted)
    {
        // The standard keeps the ids 0 and -1 for systems that are not known. One that its text cannot spell has only a code.
        const string Layers = """
            SELECT table_name, column_name, CASE
                    WHEN srs_id <= 0 OR srs_name LIKE 'Undefined%' THEN NULL
                    WHEN definition = 'undefined' THEN organization || ':' || organization_coordsys_id
                    ELSE definition END,
                geometry_type_name LIKE '%CURVE%' OR geometry_type_name LIKE '%SURFACE'
            FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
            """;
        object[][] layers = [.. Query(file, Layers, "")];
        return Array.FindAll(layers, layer => wanted is null || (string)layer[0] == wanted) is [object[] only]
            ? only[3] is 1L
                ? throw file.Error(
                    $"it may have curves, which are not read. Convert it: ogr2ogr -nlt CONVERT_TO_LINEAR out.gpkg {file.InGdal}")
                : ((string)only[0], (string)only[1], only[2] as string)
            : throw file.Error(layers.Length == 0
                ? "it has no layer of features."
                : $"choose one of its layers with --table NAME: {Excerpt.List(layers.Select(layer => (string)layer[0]))}.");
    }

    /// <summary>SQLite's header gives the size of a page, where 1 stands for 65,536, and their number.</summary>
    private static void RequireEveryPage(InputFile file)
    {
        file.RequireLength(HeaderBytes);
        byte[] header = file.Start(HeaderBytes);
        long pageBytes = BinaryPrimitives.ReadUInt16BigEndian(header.AsSpan(16));
        file.RequireLength((pageBytes == 1 ? 1 << 16 : pageBytes) * BinaryPrimitives.ReadUInt32BigEndian(header.AsSpan(28)));
    }

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    private static IEnumerable<object[]> Query(InputFile file, string sql, string table)
    {
        var source = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(file.LocalPath),
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        using var connection = new SqliteConnection(source.ConnectionString);
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.Parameters.AddWithValue("$table", table);
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            object[] row = new object[reader.FieldCount];
            reader.GetValues(row);
            yield return row;
        }
    }
}
