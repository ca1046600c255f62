using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.History;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Tests.Harness.Brokers;

namespace StreamCarbon.Tests.Ingest;

public sealed class RetractTests : IDisposable
{
    private const string Header = "id,lat,lon,year,agb\n";

    private readonly Intake intake = new();

    public RetractTests()
    {
        intake.Write("first.csv", Header + "a,0.1,0.1,2000,1\nb,0.2,0.2,2000,2\n");
        intake.Write("second.csv", Header + "b,0.2,0.2,2000,3\nc,0.3,0.3,2000,4\n");
    }

    private IEnumerable<string> Live => intake.Live<BiomassObservation>().Keys;

    public void Dispose() => intake.Dispose();

    [Theory]
    [InlineData(Broker.Modern)]
    [InlineData(Broker.Legacy)]
    public async Task The_tables_become_those_of_a_project_that_never_had_the_files(string kind)
    {
        await using Broker broker = await Broker.StartAsync(kind);
        using var project = new TestProject(null, broker.Settings);
        var history = new Pipeline.RandomHistory(seed: 5);
        await intake.RasterAsync("rain.tif", "1 2|3 4", 0.4);
        await intake.RasterAsync("lossyear.tif", "1 2|3 4", 0.15, "-ot Byte");
        intake.Write("wire.jsonl", """{"id": "mine", "lat": 0.1, "lon": 0.1, "year": 2001, "agb_mg_ha": 500, "revision": 7}""");
        (string Topic, string File)[] sent = [("covariates", "rain.tif"), ("forest-loss", "lossyear.tif"), ("plots", "wire.jsonl")];
        project.Send(history.Messages);
        foreach ((string topic, string file) in sent)
        {
            (await ToolResult.RunAsync("ingest", topic, intake[file], "--project", project.Folder.Root)).Succeeded();
        }

        await project.RunAsync();
        string[] withThem = project.Files();
        (await ToolResult.RunAsync(["retract", .. sent.Select(file => intake[file.File]), "--project", project.Folder.Root])).Succeeded();
        await project.RunAsync(new() { Retrain = true });

        Assert.NotEqual(withThem, project.Files());
        Assert.Equal(await TestProject.RebuildAsync(history.Final), project.Files());
    }

    [Fact]
    public async Task What_a_later_file_replaced_stays()
    {
        await intake.RunAsync("ingest plots first.csv");
        await intake.RunAsync("ingest plots second.csv");

        Assert.Contains("would withdraw 1 record from plots", await intake.RunAsync("retract first.csv --dry-run"));
        Assert.Equal(["a", "b", "c"], Live);
        await intake.RunAsync("retract first.csv");

        Assert.Equal(["b", "c"], Live);
        Assert.Contains("already", await intake.RunAsync("retract first.csv"));
    }

    [Fact]
    public async Task The_user_is_told_whose_records_the_file_had_replaced()
    {
        await intake.RunAsync("ingest plots first.csv");
        await intake.RunAsync("ingest plots second.csv");

        Assert.Contains("replaced those of \"first.csv\"", await intake.RunAsync("retract second.csv"));

        Assert.Equal(["a"], Live);
    }

    [Fact]
    public async Task The_file_may_have_been_renamed_changed_or_deleted()
    {
        await intake.RunAsync("ingest plots first.csv");
        File.Move(intake["first.csv"], intake["renamed.csv"]);
        await intake.RunAsync("retract renamed.csv");
        Assert.Empty(Live);

        await intake.RunAsync("ingest plots renamed.csv");
        File.AppendAllText(intake["renamed.csv"], "z,0,0,2000,1\n");
        await intake.RunAsync("retract renamed.csv");
        Assert.Empty(Live);

        await intake.RunAsync("ingest plots second.csv");
        File.Delete(intake["second.csv"]);
        await intake.RunAsync("retract second.csv");
        Assert.Empty(Live);
    }

    [Fact]
    public async Task Files_of_one_name_are_never_confused()
    {
        Directory.CreateDirectory(intake["other"]);
        intake.Write("other/first.csv", Header + "z,0.1,0.1,2000,1\n");
        await intake.RunAsync("ingest plots first.csv other/first.csv");

        await intake.RefusedAsync("retract gone/first.csv", "2 files of this name", "first.csv@");
        await intake.RefusedAsync("retract other/first.csv second.csv", "no record came from such a file", "\"first.csv\"");
        await intake.RunAsync("retract other/first.csv");
        string said = await intake.RunAsync("retract other/first.csv");
        Assert.Equal(["a", "b"], Live);

        await intake.RunAsync(said.Split("streamcarbon ")[1].Trim());
        Assert.Empty(Live);
    }

    [Fact]
    public async Task A_withdrawal_finds_its_record_after_the_topic_was_widened()
    {
        var topics = new MemoryTopics(partitions: 7);
        using var project = new TestProject(topics);
        using var import = new Import(project.Settings, new ImportOptions(Topic.Plots), topics);
        intake.Write("many.csv", Header + string.Concat(Enumerable.Range(0, 30).Select(plot => $"p{plot},0.1,0.1,2000,1\n")));
        import.Check([new NamedPath(intake["many.csv"])], Cancellation);
        import.Send(Cancellation);
        await project.RunAsync();
        Assert.Equal(30, project.Number("SELECT sum(n_plots)::INT FROM samples"));

        topics.Partitions = 8;
        new Retraction(project.Settings, topics, new NamedPath(intake["many.csv"]), Cancellation).Send(Cancellation);
        await project.RunAsync();

        Assert.Equal(0, project.Number("SELECT count(*) FROM samples"));
    }

    [Fact]
    public async Task Two_surveys_with_the_same_shapes_are_different_files()
    {
        intake.Write("later.csv", Header + "x,0.1,0.1,2005,1\ny,0.2,0.2,2005,2\n");
        foreach (string survey in new[] { "first", "later" })
        {
            await intake.ShellAsync($"ogr2ogr -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat {survey}.shp {survey}.csv");
        }

        await intake.RunAsync("ingest plots first.shp later.shp");
        await intake.RunAsync("retract first.shp");

        Assert.Equal(["x", "y"], Live);
    }
}
