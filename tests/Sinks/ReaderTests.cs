using Apache.Arrow;
using Apache.Arrow.Ipc;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Tests.Sinks;

/// <summary>Other people's readers, on a project in which a loss of 500 ha was corrected to 20.</summary>
public sealed class ReaderTests : IAsyncLifetime
{
    private readonly TestProject project = new(null, ("output.formats", "parquet,arrow"));

    public async ValueTask InitializeAsync()
    {
        await project.Send(SmallWorld.Everything).RunAsync();
        await project.Send(Wire.Loss("cleared", 0.15, 0.15, 2001, 20)).RunAsync();
    }

    public ValueTask DisposeAsync()
    {
        project.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("stocks", "true", 5 * 64)]
    [InlineData("stocks", "year = 2001 AND lat > 0.6 AND lon < 0.3", 2 * 3)]
    [InlineData("stocks", "basis = 'carried'", 2 * 64)]
    [InlineData("stocks", "cell_id = 900 * 3600 + 1800", 5)]
    [InlineData("fluxes", "removal_mgc IS NULL", 2 * 64)]
    [InlineData("fluxes", "emission_mgc > 0 AND NOT after_carried", 2)]
    [InlineData("disturbance", "cleared_ha = 20", 1)]
    [InlineData("disturbance", "cleared_ha > 20", 0)]
    [InlineData("samples", "trains_model AND agb_se_mg_ha IS NULL", 64)]
    [InlineData("totals", "zone = 'all' AND net_mgc IS NOT NULL", 4)]
    public void DuckDb_with_a_wildcard_and_a_filter_finds_each_current_row_once(string table, string filter, long rows) =>
        Assert.Equal([[rows]], Published.PlainDuckDb($"SELECT count(*) FROM '{project["out/tables"]}/{table}/*/*.parquet' WHERE {filter}"));

    [Fact]
    public void Arrows_reader_gives_the_same_columns_nulls_and_values_as_duckdb_does_from_parquet()
    {
        string[] files = [.. project.Files().Select(file => Path.ChangeExtension(file.Split(' ')[0], null))];
        Assert.Equal(
            files, Published.Files(project.Folder.Root, "out/arrow").Select(file => Path.ChangeExtension(file.Split(' ')[0], null)));
        foreach (string file in files.Where(file => file.Contains("r225c450") || file.Contains("totals")))
        {
            using var reader = new ArrowFileReader(File.OpenRead(project[$"out/arrow/{file}.arrow"]));
            using RecordBatch batch = reader.ReadNextRecordBatch();
            string columns = string.Join(", ", batch.Schema.FieldsList.Select(field => field.Name));
            Assert.Equal(
                Published.PlainDuckDb($"SELECT {columns} FROM '{project[$"out/tables/{file}.parquet"]}'"),
                Enumerable.Range(0, batch.Length).Select(row => batch.Arrays.Select(array => ValueAt(array, row)).ToArray()));
        }
    }

    [Fact]
    public async Task Arrow_files_go_when_they_are_no_longer_asked_for_and_come_back_whole()
    {
        string[] before = Published.Files(project.Folder.Root, "out/arrow");

        await project.Change(("output.formats", "parquet")).RunAsync();
        Assert.False(Directory.Exists(project["out/arrow"]));

        await project.Change(("output.formats", "arrow")).RunAsync();
        Assert.Equal(before, Published.Files(project.Folder.Root, "out/arrow"));
    }

    [Fact]
    public void A_query_works_in_a_folder_whose_name_looks_like_sql_a_wildcard_and_a_partition()
    {
        using var scratch = new Scratch();
        string awkward = scratch["year=1999/it's [a]"];
        Scratch.CopyFolder(project.Folder.Root, awkward);

        Assert.Equal(
            [[2001L, 20.0]], Published.Query(new ProjectFolder(awkward), "SELECT year, cleared_ha FROM disturbance WHERE cleared_ha > 0"));
    }

    [Fact]
    public async Task A_table_with_no_rows_has_the_same_columns()
    {
        using var empty = new TestProject();
        await empty.RunAsync();
        await project.Send(Wire.Plot("bad", 99, 0, 2000, 1)).RunAsync();

        Assert.All(OutputTables.All, table => Assert.Equal(project.Query($"DESCRIBE {table.Name}"), empty.Query($"DESCRIBE {table.Name}")));
    }

    private static object? ValueAt(IArrowArray array, int row) => array switch
    {
        DoubleArray numbers => numbers.GetValue(row),
        Int64Array counts => counts.GetValue(row),
        BooleanArray flags => flags.GetValue(row),
        _ => ((StringArray)array).GetString(row),
    };
}
