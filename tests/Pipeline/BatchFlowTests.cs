using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Arrow batches through the whole pipeline.</summary>
public sealed class BatchFlowTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_tangled_history_gives_the_same_rows_and_counts_in_batches_as_in_json(int seed)
    {
        Wire[] history = [.. new RandomHistory(seed).Messages, Wire.Covariates(9, 9, 2000, new { a = 1 }), .. SmallWorld.Covariates(1999)];
        using var json = new TestProject(new MemoryTopics());
        using var batched = new TestProject(new MemoryTopics(readingSeed: seed));
        foreach (IGrouping<Topic, Wire> topic in history.GroupBy(record => record.Topic))
        {
            batched.Topics.Append(topic.Key.Name(), Pack(batched, topic.Key, topic), Cancellation);
        }

        Commit expected = await json.Send(history).RunAsync();
        Commit actual = await batched.RunAsync();

        Assert.Equal(json.Files(), batched.Files());
        Assert.Equal(expected.Stream.Counts, actual.Stream.Counts);
        Assert.InRange(actual.Stream.Offsets.Sum(offset => offset.NextOffset), 1, history.Length * 3 / 4);
    }

    [Fact]
    public async Task A_bad_row_is_rejected_alone_and_a_damaged_batch_is_one_reject()
    {
        using var project = new TestProject(new MemoryTopics(partitions: 1));
        Wire good = Wire.Plot("good", 0.1, 0.1, 2000, 100);
        Wire[] rows = [good, Wire.Plot("bad", 0.1, 0.1, 2000, -1), good, Wire.Plot("far", 5, 5, 2000, 1)];
        Message batch = Pack(project, Topic.Plots, rows).Single();
        project.Topics.Append("plots", [batch, batch with { Value = batch.Value![..^20] }], Cancellation);

        await project.RunAsync();

        Assert.Equal(new RecordCounts { Accepted = 1, Duplicate = 1, Rejected = 2, FilteredOutsideBox = 1 }, project.Counts);
        Assert.Equal(
            [[0L, "row 2: agb_mg_ha: -1 is not a biomass (0 to 10,000 Mg/ha)."], [1L, "the Arrow stream is damaged or cut short."]],
            project.Query("SELECT \"offset\", reason FROM rejects ORDER BY 1"));
        Assert.Equal(
            [["""{"id":"bad","lat":0.1,"lon":0.1,"year":2000,"revision":0,"agb_mg_ha":-1}"""]],
            project.Query("SELECT payload FROM rejects WHERE \"offset\" = 0"));
    }

    /// <summary>Were a row on another partition than librdkafka gives its key, it would tie with its correction.</summary>
    [Theory]
    [InlineData(Broker.Modern)]
    [InlineData(Broker.Legacy)]
    public async Task A_large_file_goes_in_batches_and_a_later_json_correction_of_any_row_wins(string kind)
    {
        const int Rows = 10_000;
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(null, broker.Settings);
        IEnumerable<int> rows = Enumerable.Range(0, Rows);
        File.WriteAllLines(project["shots.csv"], ["id,lat,lon,year,agb_mg_ha", .. rows.Select(row => $"{row * 7},0.05,0.05,2001,300")]);
        File.WriteAllLines(project["rain.csv"], ["lat,lon,year,rain", .. rows.Select(row => $"{row / 100}e-1,{row % 100}e-1,2001,1")]);
        (await ToolResult.RunAsync("ingest", "footprints", project["shots.csv"], "--project", project.Folder.Root)).Succeeded();
        (await ToolResult.RunAsync("ingest", "covariates", project["rain.csv"], "--project", project.Folder.Root)).Succeeded();

        Commit first = await project.RunAsync();
        Assert.Equal(2 * Rows, project.Counts.Read);
        Assert.InRange(first.Stream.Offsets.Count(offset => offset.NextOffset > 0), 6, 12);
        Assert.InRange(first.Stream.Offsets.Sum(offset => offset.NextOffset), 6, 200);

        Commit corrected = await project
            .Send(rows.Select(row => Wire.Footprint($"{row * 7}", 0.05, 0.05, 2001, 100)))
            .Send(SmallWorld.Cells.Select(cell => Wire.Covariates(cell.Lat, cell.Lon, 2001, new { rain = 2 })))
            .RunAsync();

        Assert.Equal((0, Rows), (corrected.Stream.Ties, project.Counts.Replacing));
        Assert.Equal([[(long)Rows, 100.0]], project.Query("SELECT n_footprints, agb_mg_ha FROM samples"));
    }

    /// <summary>Each unbroken run of messages that fit in columns becomes batches, and the others stay between them.</summary>
    private static IEnumerable<Message> Pack(TestProject project, Topic topic, IEnumerable<Wire> records)
    {
        var packer = new BatchPacker(topic, project.Settings.Grid.ToRegion(), project.Topics.CountPartitions(topic.Name(), Cancellation));
        List<Message> packed = [];
        List<Message> run = [];
        foreach (Message message in records.Select(record => record.Message))
        {
            if (message.Value is byte[] json && new JsonColumns(rows: 1).TryAdd(0, json))
            {
                run.Add(message);
                continue;
            }

            packed.AddRange([.. packer.Pack(run), message]);
            run.Clear();
        }

        return [.. packed, .. packer.Pack(run)];
    }
}
