using System.Text.Json;
using System.Text.Json.Nodes;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Publishing;

/// <summary>The lines of a Delta Lake transaction log, in the oldest protocol, which every reader supports.</summary>
internal sealed class DeltaActions(OutputFolder output, Table table)
{
    /// <summary>The same actions as the columns of a checkpoint, in DuckDB's spelling.</summary>
    public const string CheckpointColumns = """
        {
          txn: 'STRUCT(appId VARCHAR, version BIGINT, lastUpdated BIGINT)',
          add: 'STRUCT(path VARCHAR, partitionValues MAP(VARCHAR, VARCHAR), size BIGINT, modificationTime BIGINT,
                       dataChange BOOLEAN, stats VARCHAR)',
          remove: 'STRUCT(path VARCHAR, deletionTimestamp BIGINT, dataChange BOOLEAN)',
          metaData: 'STRUCT(id VARCHAR, name VARCHAR, format STRUCT(provider VARCHAR, options MAP(VARCHAR, VARCHAR)),
                            schemaString VARCHAR, partitionColumns VARCHAR[], configuration MAP(VARCHAR, VARCHAR), createdTime BIGINT)',
          protocol: 'STRUCT(minReaderVersion INTEGER, minWriterVersion INTEGER)'
        }
        """;

    public static string Protocol() => Line(new { protocol = new { minReaderVersion = 1, minWriterVersion = 2 } });

    public static string CommitInfo(Commit commit) => Line(new
    {
        commitInfo =
            new { timestamp = commit.Time.ToUnixTimeMilliseconds(), operation = "WRITE", engineInfo = $"StreamCarbon/{Product.Version}" },
    });

    /// <param name="first">The project's first commit, which gives the table its lasting identity.</param>
    public string Metadata(Commit first)
    {
        IEnumerable<(string Name, ColumnType Type)> columns = table.Columns.Select(column => (column.Name, column.Type));
        var fields = (table.IsSplitByYear ? columns.Prepend((Name: "year", Type: ColumnType.Count)) : columns)
            .Select(column => new { name = column.Name, type = DeltaType(column.Type), nullable = true, metadata = new { } });
        return Line(new
        {
            metaData = new
            {
                id = Guid.Parse(ContentHash.Of($"{table.Name} {first.Time:O} {first.Settings}")),
                name = table.Name,
                format = new { provider = "parquet", options = new { } },
                schemaString = Line(new { type = "struct", fields }),
                partitionColumns = table.IsSplitByYear ? ["year"] : Array.Empty<string>(),
                configuration = new { },
                createdTime = first.Time.ToUnixTimeMilliseconds(),
            },
        });
    }

    public string Add(Commit commit, Slice slice, TableFile file) => Line(new
    {
        add = new
        {
            path = PathOf(slice, file),
            partitionValues = slice.Year is null ? [] : new JsonObject { ["year"] = $"{slice.Year}" },
            size = new FileInfo(TableFormat.Parquet.HistoryPath(output, slice, file)).Length,
            modificationTime = commit.Time.ToUnixTimeMilliseconds(),
            dataChange = true,
            stats = Line(new { numRecords = file.Rows }),
        },
    });

    public string Remove(Commit commit, Slice slice, TableFile file) =>
        Line(
            new
            {
                remove = new { path = PathOf(slice, file), deletionTimestamp = commit.Time.ToUnixTimeMilliseconds(), dataChange = true },
            });

    private static string Line(object action) => JsonSerializer.Serialize(action);

    private static string DeltaType(ColumnType type) => type switch
    {
        ColumnType.Number => "double",
        ColumnType.Count => "long",
        ColumnType.Flag => "boolean",
        _ => "string",
    };

    private string PathOf(Slice slice, TableFile file) => Path
        .GetRelativePath(Path.Combine(output.History, table.Name), TableFormat.Parquet.HistoryPath(output, slice, file))
        .Replace('\\', '/');
}
