using System.Buffers;
using RocksDbSharp;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>The packed forms of the state keep the rules of the plain ones.</summary>
public sealed class StateTests
{
    private const int Cells = 40;

    private static readonly string[] Layers = ["a", "b", "c"];

    /// <summary>The plain version keeps every claim of every cell. 0.1 does not fit in a float, and the other values do.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_dense_sheet_agrees_with_a_list_of_claims_for_each_cell(int seed)
    {
        var random = new Random(seed);
        var sheet = new CovariateSheet(Cells);
        CellClaims[] plain = [.. Enumerable.Range(0, Cells).Select(_ => new CellClaims([]))];
        long ties = 0;
        for (int step = 0; step < 1_000; step++)
        {
            int cell = random.Next(Cells);
            (int partition, long revision) = (random.Next(25) == 0 ? random.Next(3) : cell % 3, random.Next(8) / 7);
            double[] row = Array.ConvertAll(Layers, layer => random.GetItems([double.NaN, 1, 1, 1, layer == "a" ? 0.1 : 2], 1)[0]);
            var columns = new CovariateColumns([default], [null], [revision], Layers, Array.ConvertAll(row, value => new[] { value }));
            LayerValue[]? values = random.Next(60) switch { 0 => null, 1 => [new("b", null)], _ => columns.ValuesOf(0) };

            bool isNews = values is not (null or [{ Value: null }]) && random.Next(2) == 0
                ? sheet.Apply([cell], partition, new CovariateRows(columns, 0, 1)) == 1
                : sheet.Apply(cell, partition, revision, values);

            Assert.Equal(ApplyPlainly(plain[cell], partition, revision, values), isNews);
            Assert.Equal(plain.Sum(claims => claims.Ties), ties + sheet.NewTies);
            if (step % 10 == 0)
            {
                var packed = new ArrayBufferWriter<byte>();
                sheet.Pack(packed);
                (ties, sheet) = (ties + sheet.NewTies, new CovariateSheet(packed.WrittenSpan, Cells));
                AssertWinners(plain, CovariateSheet.UnpackPlanes(packed.WrittenSpan, Cells));
            }
        }
    }

    [Fact]
    public async Task Ids_that_share_a_page_stay_apart_and_a_polygon_may_replace_a_point_and_back()
    {
        using var project = new TestProject(new MemoryTopics());
        string[] ids = ["7", "\07", "07", "77", "é", "a07", "a0·", "a70", "b07", "🌲", "🌳"];
        Wire[] points = [.. ids.Select(id => Wire.Loss(id, 0.15, 0.15, 2001, 1))];
        Wire[] circles = [.. ids.Select(Circle)];
        await project.Send(circles).RunAsync();
        await project.Send(points[..2]).Send(circles[2..]).RunAsync();
        await project.Send(points).Send(circles[..1]).Send(points[..1]).RunAsync();

        Assert.Equal(new RecordCounts { Accepted = 11 + 2 + 9 + 2, Replacing = 2 + 9 + 2, Duplicate = 9 + 2 }, project.Counts);
        Assert.Equal([[11.0]], project.Query("SELECT cleared_ha FROM disturbance"));
    }

    [Fact]
    public async Task Withdrawing_one_of_several_equal_records_leaves_the_others_however_many_commits_brought_them()
    {
        using var project = new TestProject(new MemoryTopics());
        Wire[] losses = [.. Enumerable.Range(0, 40).Select(index => Wire.Loss($"{index}", 0.15, 0.15, 2001, 0.25))];
        await using (Follower follower = project.Follow())
        {
            for (int sent = 1; sent <= losses.Length; sent++)
            {
                project.Send(losses[sent - 1]);
                await follower.CommitAsync(commit => commit.Stream.Counts[Topic.ForestLoss].Read == sent);
            }
        }

        await project.Send(losses[0].Tombstone(), losses[^1].Tombstone()).RunAsync();

        Assert.Equal(38 * 0.25, project.Number("SELECT cleared_ha FROM disturbance"));
        var unit = new Unit(Subject.Disturbance, new Tile(225, 450), 2001);
        var pages = StateStore.Peek(project.Folder.State, project.Settings, view => view.Scan(Keys.TileRecords(unit)).ToList());
        Assert.InRange(pages!.Count, 1, 32);
    }

    /// <summary>A copy of an open state is what a crash would leave.</summary>
    [Fact]
    public void A_crash_takes_back_a_bulk_write_only_if_nothing_was_written_after_it()
    {
        using var scratch = new Scratch();
        byte[] key = Keys.Of(Space.Sheet);
        byte[]? AfterCrash(string name)
        {
            Directory.CreateDirectory(scratch[name]);
            Array.ForEach(
                [.. Directory.GetFiles(scratch["state"]).Where(file => Path.GetFileName(file) != "LOCK")],
                file => File.Copy(file, Path.Combine(scratch[name], Path.GetFileName(file))));
            using StateStore? copy = StateStore.TryOpen(scratch[name], new Settings(), out string reason);
            Assert.Equal("", reason);
            return copy!.Live.Get(key);
        }

        using var state = StateStore.CreateEmpty(scratch["state"], new Settings());
        using var batch = new WriteBatch();
        state.WriteInBulk(batch.Put(key, key), durably: false);
        Assert.Null(AfterCrash("early"));

        state.Write(next => next.Put(Keys.Of(Space.Position), key));
        Assert.Equal(key, AfterCrash("late"));
    }

    [Theory]
    [InlineData("delete")]
    [InlineData("overwrite")]
    [InlineData("truncate")]
    public async Task Damage_to_the_files_of_large_values_is_noticed_and_the_state_rebuilt(string damage)
    {
        using var project = new TestProject(new MemoryTopics());
        Wire[] shots = [.. Enumerable.Range(1000, 301).Select(index => Wire.Footprint($"{index}", 0.05, 0.05, 2001, index % 97))];
        await project.Send(shots[..^1]).RunAsync();

        // Opening the state again moves its writes from the log into files.
        await project.RunAsync();
        FailureTests.Damage(project, "*.blob", damage);
        await project.Send(shots).RunAsync();

        Assert.Contains(project.Events, news => news is Notice notice && notice.Message.Contains("Rebuilding it from the topics"));
        Assert.Equal(await TestProject.RebuildAsync(shots), project.Files());
    }

    private static Wire Circle(string id)
    {
        double[][] ring =
            [.. Enumerable.Range(0, 50).Select(step => new[] { 0.4 + (Math.Cos(step / 8.0) / 99), 0.4 + (Math.Sin(step / 8.0) / 99) })];
        return Wire.Of(Topic.ForestLoss, id, new { id, year = 2001, geometry = new { type = "Polygon", coordinates = new[] { ring } } });
    }

    private static bool ApplyPlainly(CellClaims claims, int partition, long revision, LayerValue[]? values)
    {
        bool isNews = values is null && claims.WithdrawAll(partition, revision);
        foreach ((string layer, double? value) in values ?? [])
        {
            isNews |= claims.Set(new Claim(Array.IndexOf(Layers, layer), partition, revision, value ?? double.NaN));
        }

        return isNews;
    }

    private static void AssertWinners(CellClaims[] plain, (string Layer, double[]? Values)[] planes) => Assert.Equal(
        (from cell in plain.Index() from winner in cell.Item.Winners select (cell.Index, Layers[winner.Layer], winner.Value)).Order(),
        (from plane in planes
         from cell in (plane.Values ?? []).Index()
         where !double.IsNaN(cell.Item)
         select (cell.Index, plane.Layer, cell.Item)).Order());
}
