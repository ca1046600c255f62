using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>
/// A simulated continent with 300 years of land use and 20 of maps, from its log to a commit, with the books and without.
/// </summary>
internal sealed class BookkeepingBenchmark(int cells)
{
    private const int Columns = 1000;
    private const int StartYear = 1720;
    private const int FirstYear = 2000;
    private const int LastYear = 2019;

    /// <summary>Each cell has a record of four transitions every so many years. The model steps through every year all the same.</summary>
    private const int RecordEvery = 10;

    private static readonly Settings Settings = new()
    {
        Description = "SIMULATED data, for a benchmark",
        Grid = new GridSettings { Box = new Box(-125, 0, 125, 62.5), Cells = new Grid(Rows: 720), TileCells = 50 },
        Years = new YearSettings { FirstYear = FirstYear, LastYear = LastYear },
        Uncertainty = new UncertaintySettings { Enabled = false },
        Bookkeeping = new BookkeepingSettings { Enabled = true, StartYear = StartYear },
    };

    private readonly SeededRandom random = new(seed: 1);

    public static void Print(int[] sizes)
    {
        Console.WriteLine(
            "| Simulated cells | Without books | With them | Ratio | Added, a thousand cells | Peak |\n|---|---|---|---|---|---|");
        foreach (int cells in sizes)
        {
            var project = new ProjectFolder(Directory.CreateTempSubdirectory("streamcarbon-books-").FullName);
            try
            {
                using (ITransport log = Transport.Open(project, Settings))
                {
                    new BookkeepingBenchmark(cells).Write(log);
                }

                (double[] without, double[] with) = (Run(project, isOn: false), Run(project, isOn: true));
                Console.WriteLine($"| {cells:N0} | {without[0]:F0} s | {with[0]:F0} s | {with[0] / without[0]:F1} x "
                    + $"| {1000 * (with[0] - without[0]) / cells:F2} s | {with[1]:F2} GB |");
            }
            finally
            {
                Directory.Delete(project.Root, recursive: true);
            }
        }
    }

    private static double[] Run(ProjectFolder project, bool isOn)
    {
        Array.ForEach([.. ((string[])[project.State, project.Out]).Where(Directory.Exists)], folder =>
            Directory.Delete(folder, recursive: true));
        File.WriteAllText(
            project.SettingsFile, SettingsWriter.ForPeople(Settings with { Bookkeeping = Settings.Bookkeeping with { Enabled = isOn } }));
        return Peer.RunOurselves(AccountBenchmark.Command, project.Root);
    }

    private static double AgbMgHa(int cell, int year) =>
        (110 + (50 * Math.Sin(cell / Columns / 9.0)) + (30 * Math.Sin(cell % Columns / 7.0))) * (1 + (0.004 * (year - FirstYear)));

    private void Write(ITransport log)
    {
        void Send(
            Topic topic,
            IEnumerable<(int Cell, int Year)> rows,
            string stem,
            params (string Name, Func<int, int, double> Value)[] values) =>
            log.Append(
                topic.Name(), rows.Chunk(BatchWriter.Rows).SelectMany(chunk => Batch(topic, chunk, stem, values)), CancellationToken.None);
        IEnumerable<(int Cell, int Year)> Every(int first, int last) =>
            from year in Enumerable.Range(first, last - first + 1) from cell in Enumerable.Range(0, cells) select (cell, year);

        Send(
            Topic.Covariates,
            Every(FirstYear, LastYear),
            "",
            ("canopy_m", (cell, year) => (AgbMgHa(cell, year) / 8) + random.NextDouble()));
        Send(Topic.Plots, Every(FirstYear, FirstYear).Where((_, row) => row % (cells / 2000) == 0), "p", ("agb_mg_ha", AgbMgHa));
        Send(
            Topic.LandUse, Every(StartYear, StartYear), "c", ("primary", (_, _) => 0.9), ("crop", (_, _) => 0.1),
            ("pft_tropical_evergreen", (_, _) => 0.6), ("pft_savanna", (_, _) => 0.3), ("pft_grass", (_, _) => 0.1));
        Send(
            Topic.LandUse,
            Every(StartYear, LastYear).Where(row => (row.Cell + row.Year) % RecordEvery == 0),
            "t",
            ("primary_to_crop", (cell, _) => 0.002 * (cell % 17) * random.NextDouble()),
            ("crop_to_secondary", (_, _) => 0.006 * random.NextDouble()),
            ("primary_to_harvest", (_, _) => 0.004 * random.NextDouble()),
            ("secondary_to_pasture", (_, _) => 0.002 * random.NextDouble()));
    }

    private static IEnumerable<Message> Batch(
        Topic topic, (int Cell, int Year)[] rows, string stem, (string Name, Func<int, int, double> Value)[] values)
    {
        DraftNumbers Column(string name, Func<int, int, double> value) =>
            new(name, Array.ConvertAll(rows, row => (double?)(float)value(row.Cell, row.Year)));
        List<DraftColumn> columns =
        [
            Column("lat", (cell, _) => ((cell / Columns) + 0.5) / 4),
            Column("lon", (cell, _) => -125 + (((cell % Columns) + 0.5) / 4)),
            Column("year", (_, year) => year),
            .. values.Select(value => Column(value.Name, value.Value) with { IsLayer = topic != Topic.Plots }),
        ];
        if (topic != Topic.Covariates)
        {
            columns.Add(new DraftTexts("id", Array.ConvertAll(rows, row => (string?)$"{stem}:{row.Year}:{row.Cell}")));
        }

        return BatchWriter.Split(columns, rows.Length, partitions: 1, _ => []);
    }
}
