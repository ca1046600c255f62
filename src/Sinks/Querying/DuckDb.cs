using DuckDB.NET.Data;

namespace StreamCarbon.Sinks.Querying;

/// <summary>An in-memory DuckDB, and the quoting that keeps a path from being read as SQL or as a wildcard.</summary>
internal static class DuckDb
{
    public static DuckDBConnection Open()
    {
        var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();

        // A query must not reach for the network unasked.
        connection.Execute("SET autoinstall_known_extensions = false");
        return connection;
    }

    public static void Execute(this DuckDBConnection connection, string sql)
    {
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    public static string Literal(string text) => $"'{text.Replace("'", "''")}'";

    public static string FileToRead(string path) =>
        Literal(string.Concat(path.Select(letter => letter is '*' or '?' or '[' ? $"[{letter}]" : letter.ToString())));
}
