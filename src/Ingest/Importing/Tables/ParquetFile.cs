using System.Data.Common;
using DuckDB.NET.Data;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A Parquet file, through DuckDB, which knows every writer's types and spells each exactly as text.</summary>
internal static class ParquetFile
{
    /// <summary>Runs of one value take almost no room, so a small file can claim endless rows.</summary>
    private const long AlwaysAllowedRows = 1_000_000;
    private const long MaxRowsPerByte = 10;

    private const string Source = "read_parquet($path, hive_partitioning = false)";

    public static SourceTable Open(InputFile file, TableOptions options) => file.Guard(() =>
    {
        long count = Query(file, $"SELECT count(*) FROM {Source}", row => row.GetInt64(0)).Single();
        if (count > Math.Max(AlwaysAllowedRows, MaxRowsPerByte * file.Length))
        {
            throw file.Error($"it claims {count:N0} rows, over {MaxRowsPerByte} for each of its bytes, which is the limit.");
        }

        string[] columns = [.. Query(file, $"DESCRIBE FROM {Source}", row => row.GetString(0))];
        IEnumerable<SourceRow> rows = Query(file, $"SELECT COLUMNS(*)::VARCHAR FROM {Source}", Texts)
            .Select((values, index) => new SourceRow($"row {index + 1}", values))
            .Where(row => row.Values.Any(value => value.Length > 0));
        return new SourceTable(file, columns, file.GuardEach(rows)) { Options = options, Description = file.Format.Name };
    });

    private static string[] Texts(DbDataReader row) =>
        [.. Enumerable.Range(0, row.FieldCount).Select(column => row.IsDBNull(column) ? "" : row.GetString(column).Trim())];

    private static IEnumerable<T> Query<T>(InputFile file, string sql, Func<DbDataReader, T> read)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:;autoinstall_known_extensions=false;memory_limit=1GB");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = $"SET TimeZone = 'UTC'; SET temp_directory = ''";
        command.ExecuteNonQuery();

        // DuckDB would take these characters for wildcards.
        string path =
            string.Concat(Path.GetFullPath(file.LocalPath).Select(letter => letter is '*' or '?' or '[' ? $"[{letter}]" : $"{letter}"));
        command.CommandText = sql;
        command.Parameters.Add(new DuckDBParameter("path", path));
        command.UseStreamingMode = true;
        using DbDataReader rows = command.ExecuteReader();
        while (rows.Read())
        {
            yield return read(rows);
        }
    }
}
