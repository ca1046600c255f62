using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Harness;

/// <summary>A project to ingest files into. Each command also runs on a twin under a German locale, and must send the same.</summary>
internal sealed class Intake(string box = "0,0,0.8,0.8", string years = "2000-2030") : IDisposable
{
    private readonly TestProject twin = NewProject(box, years);

    public TestProject Project { get; } = NewProject(box, years);

    public string this[string name] => Project[name];

    public void Write(string name, string text) => File.WriteAllText(this[name], text);

    /// <summary>Runs another program's command in the project's folder, or skips the test if that is not installed.</summary>
    public async Task<string> ShellAsync(string command)
    {
        string program = command.Split(' ')[0];
        Assert.SkipUnless(ChildProcess.IsInstalled(program), $"{program} is not installed.");
        return (await ChildProcess.RunAsync("sh", ["-c", $"cd \"$FOLDER\" && {command}"], ("FOLDER", Project.Folder.Root))).Succeeded();
    }

    /// <summary>Writes a GeoTIFF through GDAL. The rows run from north to south, with a bar between.</summary>
    public async Task RasterAsync(string name, string rows, double cellSize, string options = "", double west = 0, double south = 0)
    {
        string[] lines = rows.Split('|', StringSplitOptions.TrimEntries);
        Write("pixels.asc", FormattableString.Invariant(
            $"ncols {lines[0].Split(' ').Length}\nnrows {lines.Length}\nxllcorner {west}\nyllcorner {south}\ncellsize {cellSize}\n")
            + string.Join('\n', lines) + "\n");
        await ShellAsync($"gdal_translate {(options.Contains("-a_srs") ? "" : "-a_srs EPSG:4326")} {options} pixels.asc {name}");
    }

    /// <param name="command">Words, of which those that name a file in the project stand for its path.</param>
    /// <param name="more">Further words, which may hold spaces.</param>
    public async Task<ToolResult> TryAsync(string command, params string[] more)
    {
        string[] words =
            [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => File.Exists(this[word]) ? this[word] : word), .. more];
        ToolResult german = await Task.Run(() =>
        {
            CultureInfo.CurrentCulture = new CultureInfo("de-DE");
            return ToolResult.RunAsync([.. words, "--project", twin.Folder.Root]);
        });
        ToolResult result = await ToolResult.RunAsync([.. words, "--project", Project.Folder.Root]);
        Assert.True(result.ExitCode == german.ExitCode, $"{result.Error}\nIn German: {german.Error}");
        Assert.Equal(Stored(Project).Select(stored => stored.Message.Crc32()), Stored(twin).Select(stored => stored.Message.Crc32()));
        return result;
    }

    /// <returns>All that it printed.</returns>
    public async Task<string> RunAsync(string command, params string[] more)
    {
        ToolResult result = await TryAsync(command, more);
        return result.Succeeded() + result.Error;
    }

    /// <summary>It must exit with 2, say why in one line, and send nothing.</summary>
    /// <returns>That line.</returns>
    public async Task<string> RefusedAsync(string command, params string[] mentioning)
    {
        int before = Stored(Project).Length;
        ToolResult result = await TryAsync(command);
        result.Failed(2, mentioning);
        Assert.Equal(before, Stored(Project).Length);
        return Assert.Single(result.Error.TrimEnd().Split('\n'));
    }

    /// <summary>The latest of each id, unless that withdrew it.</summary>
    public SortedDictionary<string, T> Live<T>()
        where T : Observation => new(
            Changes().OfType<RecordChange>().GroupBy(record => record.Id).Where(id => id.Last().Observation is T)
                .ToDictionary(id => id.Key, id => (T)id.Last().Observation!),
            StringComparer.Ordinal);

    /// <summary>The latest values of a layer, by year and then from the south-west.</summary>
    public (int? Year, Cell Cell, double Value)[] Layer(string name) =>
    [
        .. from cell in Changes().OfType<CovariateChange>()
           from value in cell.Values!
           where value.Layer == name
           group value.Value by (cell.Year, cell.Cell) into versions
           where versions.Last() is not null
           orderby versions.Key.Year, versions.Key.Cell.Row, versions.Key.Cell.Column
           select (versions.Key.Year, versions.Key.Cell, versions.Last()!.Value),
    ];

    /// <summary>Each value of a layer, like <c>2001 12.5</c> or <c>static 3</c>.</summary>
    public string[] Spelled(string layer) =>
        [.. Layer(layer).Select(cell => FormattableString.Invariant($"{(object?)cell.Year ?? "static"} {cell.Value:0.####}"))];

    /// <summary>A sum over the published disturbance, after a run.</summary>
    public async Task<double> DisturbedAsync(string column, string where = "true")
    {
        await Project.RunAsync();
        return Project.Number($"SELECT coalesce(sum({column}), 0) FROM disturbance WHERE {where}");
    }

    public void Dispose()
    {
        Project.Dispose();
        twin.Dispose();
    }

    private static TestProject NewProject(string box, string years) => new(
        topics: null, ("grid.bbox", box), ("grid.tile_cells", "20"), ("years.first_year", years[..4]), ("years.last_year", years[5..]));

    private static StoredMessage[] Stored(TestProject project) =>
    [
        .. project.Topics
            .Read([.. project.Topics.Describe(Cancellation).Select(topic => new OffsetRange(topic.Partition, 0, topic.End))], 1000,
                Cancellation)
            .SelectMany(batch => batch.Messages),
    ];

    private IEnumerable<Change> Changes()
    {
        var decoder = new MessageDecoder(Project.Settings);
        return Stored(Project)
            .Select(stored => decoder.Decode(stored.Partition.Topic, stored.Message))
            .SelectMany(change => change is BatchChange batch ? Batches.RowsOf(batch) : [change]);
    }
}
