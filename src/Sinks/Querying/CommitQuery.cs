using System.Data.Common;
using DuckDB.NET.Data;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Tables;

namespace StreamCarbon.Sinks.Querying;

/// <summary>SQL over the files of one commit, each table a view. Later commits and pruning leave those files alone meanwhile.</summary>
public sealed class CommitQuery : IDisposable
{
    private readonly OutputFolder output;
    private readonly CancellationToken cancellation;
    private readonly IDisposable lease;
    private readonly DuckDBConnection? connection;

    /// <param name="number">Null for the newest commit.</param>
    public CommitQuery(OutputFolder output, long? number, CancellationToken cancellation)
    {
        (this.output, this.cancellation) = (output, cancellation);
        lease = Directory.Exists(output.Commits) ? FileLock.Share(output.ReadersLock, cancellation) : throw CommitLog.NoCommit();
        try
        {
            Commit = Choose(new CommitLog(output), number);
            connection = DuckDb.Open();
            foreach (Table table in OutputTables.All)
            {
                CreateView(connection, output, Commit, table);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Commit Commit { get; }

    /// <summary>The commit's.</summary>
    public Settings Settings => field ??= new Archive(output).ReadSettings(Commit.Settings);

    /// <summary>For a single query.</summary>
    public static void Run(OutputFolder output, long? number, string sql, Action<DbDataReader> read, CancellationToken cancellation)
    {
        using var query = new CommitQuery(output, number, cancellation);
        query.Run(sql, read);
    }

    /// <param name="read">Called with the result of each statement that has one.</param>
    public void Run(string sql, Action<DbDataReader> read)
    {
        using DuckDBCommand command = connection!.CreateCommand();
        command.CommandText = sql;
        using CancellationTokenRegistration interrupt = cancellation.Register(command.Cancel);
        try
        {
            using DuckDBDataReader reader = command.ExecuteReader();
            do
            {
                read(reader);
            }
            while (reader.NextResult());
        }
        catch (DuckDBException error) when (error.Message.Contains(output.History))
        {
            throw Damaged(Commit, error);
        }
        catch (DuckDBException error)
        {
            throw new InputException(error.Message);
        }
    }

    public void ForEach(string sql, Action<DbDataReader> readRow) => Run(sql, rows =>
    {
        while (rows.Read())
        {
            readRow(rows);
        }
    });

    /// <summary>For a small result.</summary>
    public List<QueryRow> Rows(string sql)
    {
        List<QueryRow> rows = [];
        ForEach(sql, row => rows.Add(new QueryRow(row)));
        return rows;
    }

    /// <summary>A cell's row in one file of this commit or of an earlier one that is kept.</summary>
    public QueryRow? RowIn(Slice slice, TableFile? file, long cellId) => file is null ? null : Rows(
        $"FROM read_parquet({DuckDb.FileToRead(TableFormat.Parquet.HistoryPath(output, slice, file))}, hive_partitioning = false) "
        + FormattableString.Invariant($"WHERE cell_id = {cellId}")).SingleOrDefault();

    public void Dispose()
    {
        connection?.Dispose();
        lease.Dispose();
    }

    /// <summary>Users' text as a value in a query.</summary>
    public static string Literal(string text) => DuckDb.Literal(text);

    private static Commit Choose(CommitLog log, long? number)
    {
        Commit commit = number is long wanted ? log.Find(wanted) : log.RequireHead();
        return commit.Number >= log.OldestKept
            ? commit
            : throw new InputException(
                $"The files of commit {number} were pruned, by the setting history.keep_days. "
                + $"Rebuild them with `streamcarbon replay --into DIR --to-commit {number}`.");
    }

    private static void CreateView(DuckDBConnection connection, OutputFolder output, Commit commit, Table table)
    {
        var manifests = new Manifests(output);
        string Select(Slice slice)
        {
            IEnumerable<string> paths =
                manifests.FilesOf(commit, slice).Select(file => TableFormat.Parquet.HistoryPath(output, slice, file));

            // The year is not read from the path, where a folder of the user's could also look like a partition.
            string year = slice.Year is null ? "" : $"{slice.Year}::BIGINT AS year, ";
            return $"SELECT {year}* FROM read_parquet([{string.Join(", ", paths.Select(DuckDb.FileToRead))}], hive_partitioning = false)";
        }

        string[] selects = [.. Manifests.SlicesOf(commit).Where(slice => slice.Table == table.Name).Select(Select)];
        try
        {
            connection.Execute($"CREATE VIEW {table.Name} AS {(selects.Length > 0 ? string.Join(" UNION ALL ", selects) : NoRows(table))}");
        }
        catch (DuckDBException error)
        {
            throw Damaged(commit, error);
        }
    }

    private static string NoRows(Table table)
    {
        IEnumerable<string> columns = table.Columns.Select(column => $"NULL::{SqlType(column.Type)} AS \"{column.Name}\"");
        return $"SELECT {(table.IsSplitByYear ? "NULL::BIGINT AS year, " : "")}{string.Join(", ", columns)} WHERE false";
    }

    private static string SqlType(ColumnType type) => type switch
    {
        ColumnType.Number => "DOUBLE",
        ColumnType.Count => "BIGINT",
        ColumnType.Flag => "BOOLEAN",
        _ => "VARCHAR",
    };

    private static OperationalException Damaged(Commit commit, DuckDBException error) =>
        new($"A file of commit {commit.Number} cannot be read: {error.Message.Split('\n')[0]}", error);
}
