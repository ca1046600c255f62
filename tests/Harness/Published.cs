using System.Data.Common;
using System.Security.Cryptography;
using DuckDB.NET.Data;
using StreamCarbon.Contracts;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Tests.Harness;

/// <summary>Reads what a project has published.</summary>
internal static class Published
{
    /// <summary>The path and hash of every current file but the rejects. Equal lists mean equal rows, bit for bit.</summary>
    public static string[] Files(string project, string folder = "out/tables")
    {
        string root = Path.Combine(project, folder);
        return
        [
            .. from file in Directory.Exists(root)
                ? Directory.GetFiles(root, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal).ToArray()
                : []
               let path = Path.GetRelativePath(root, file).Replace('\\', '/')
               where !path.StartsWith("rejects/", StringComparison.Ordinal)
               select $"{path} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}",
        ];
    }

    public static object?[][] Query(ProjectFolder project, string sql, long? commit = null)
    {
        object?[][] rows = [];
        CommitQuery.Run(new OutputFolder(project), commit, sql, result => rows = Rows(result), Cancellation);
        return rows;
    }

    /// <summary>DuckDB as an analyst would use it, with nothing of ours in between.</summary>
    public static object?[][] PlainDuckDb(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = sql;
        using DbDataReader result = command.ExecuteReader();
        return Rows(result);
    }

    private static object?[][] Rows(DbDataReader result)
    {
        var rows = new List<object?[]>();
        while (result.Read())
        {
            rows.Add(
                [.. Enumerable.Range(0, result.FieldCount).Select(column => result.IsDBNull(column) ? null : result.GetValue(column))]);
        }

        return [.. rows];
    }
}
