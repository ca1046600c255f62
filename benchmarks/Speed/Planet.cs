using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using MathNet.Numerics.Distributions;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Batches;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning;

namespace StreamCarbon.Benchmarks.Speed;

/// <summary>
/// Simulated records in the numbers of Xu et al. 2021, times a scale: 1.5 million cells, 20 years, 28 static and 12 annual layers,
/// 8 million footprints and 100,000 plots in 87,500 cells, and disturbance in a tenth of the cell-years.
/// </summary>
internal sealed class Planet(double scale)
{
    public const int FirstYear = 2000;
    public const int Years = 20;

    private const int StaticLayers = 28;
    private const int AnnualLayers = 12;
    private const int TileCells = 50;
    private const int TilesPerRow = 30;

    private readonly int tiles = Math.Max(1, (int)Math.Round(600 * scale));

    public int Cells => tiles * TileCells * TileCells;

    public static Settings Settings { get; } = new()
    {
        Description = "SIMULATED data, for a benchmark",
        Grid = new GridSettings { Box = new Box(0, -50, 150, 50) },
        Years = new YearSettings { FirstYear = FirstYear, LastYear = FirstYear + Years - 1 },

        // Two forests, as in the paper and in the peer.
        Model = new ModelSettings { BiasCorrection = BiasCorrection.On },
    };

    public static string[] ColumnsOf(string table) => table switch
    {
        "static" => ["lat", "lon", .. Enumerable.Range(0, StaticLayers).Select(layer => $"s{layer}")],
        "annual" => ["lat", "lon", "year", .. Enumerable.Range(0, AnnualLayers).Select(layer => $"a{layer}")],
        "plots" or "footprints" => ["lat", "lon", "year", "agb_mg_ha"],
        _ => ["lat", "lon", "year", "area_ha"],
    };

    /// <summary>The same 32-bit floats go to the topics in Arrow batches, and to the peer in plain files.</summary>
    public void Write(ITransport transport, string? peerFolder)
    {
        foreach (string table in (string[])["static", "annual", "plots", "footprints", "forest-loss", "burned-area"])
        {
            using Stream copy = peerFolder is null ? Stream.Null : new BufferedStream(File.Create(Path.Combine(peerFolder, table)));
            string topic = table is "static" or "annual" ? "covariates" : table;
            int partitions = transport.CountPartitions(topic, CancellationToken.None);
            IEnumerable<Message> batches = Rows(table).Chunk(BatchWriter.Rows).SelectMany((rows, number) =>
            {
                Array.ForEach(rows, row => copy.Write(MemoryMarshal.AsBytes(row.AsSpan())));
                return ToBatches(table, rows, firstId: (long)number * BatchWriter.Rows, partitions);
            });
            transport.Append(topic, batches, CancellationToken.None);
        }
    }

    public static Message ToMessage(string[] columns, float[] row, long? id)
    {
        int firstLayer = id is not null ? -1 : columns[2] == "year" ? 3 : 2;
        var json = new StringBuilder(id is null ? "{" : $"{{\"id\":{id},");
        for (int column = 0; column < row.Length; column++)
        {
            json.Append(column == firstLayer ? "\"values\":{" : "")
                .Append(CultureInfo.InvariantCulture, $"\"{columns[column]}\":{row[column]},");
        }

        json.Length--;
        return new Message(
            id is null ? null : Encoding.UTF8.GetBytes($"{id}"), Encoding.UTF8.GetBytes(json.Append(id is null ? "}}" : "}").ToString()));
    }

    public IEnumerable<float[]> Rows(string table)
    {
        var random = new SeededRandom((ulong)table.Length + table[0]);
        IEnumerable<(int Cell, int Year)> cellYears =
            from year in Enumerable.Range(0, Years) from cell in Enumerable.Range(0, Cells) select (cell, year);
        return table switch
        {
            "static" =>
                Enumerable.Range(0, Cells).Select(cell => (float[])[Lat(cell), Lon(cell), .. Layers(StaticLayers, Climax(cell), random)]),
            "annual" => cellYears.Select(at =>
                (float[])[Lat(at.Cell), Lon(at.Cell), FirstYear + at.Year, .. Layers(AnnualLayers, Agb(at.Cell, at.Year), random)]),
            "plots" => Samples(100_000, random),
            "footprints" => Samples(8_000_000, random),
            _ => cellYears.Where(_ => random.Next(20) == 0).Select(at => Point(at.Cell, at.Year, Patch(random), random)),
        };
    }

    private static IEnumerable<Message> ToBatches(string table, float[][] rows, long firstId, int partitions)
    {
        bool isCovariates = table is "static" or "annual";
        List<DraftColumn> columns =
        [
            .. ColumnsOf(table).Select((name, column) => new DraftNumbers(name, Array.ConvertAll(rows, row => (double?)row[column]))
            {
                IsLayer = isCovariates && name is not ("lat" or "lon" or "year"),
            }),
        ];
        if (!isCovariates)
        {
            columns.Add(new DraftNumbers("id", [.. rows.Select((_, row) => firstId + row)]));
        }

        Grid grid = Settings.Grid.Cells;
        string KeyOf(int row) => isCovariates
            ? $"{grid.IdOf(grid.CellAt(rows[row][0], rows[row][1]))}:{(table == "static" ? table : rows[row][2])}"
            : $"{firstId + row}";
        return BatchWriter.Split(columns, rows.Length, partitions, row => Encoding.UTF8.GetBytes(KeyOf(row)));
    }

    private static float Lat(int cell) => Centre(-500 + (cell / 2500 / TilesPerRow * TileCells) + (cell % 2500 / TileCells));

    private static float Lon(int cell) => Centre((cell / 2500 % TilesPerRow * TileCells) + (cell % TileCells));

    private static float Centre(int index) => (float)Math.Round((index + 0.5) / 10, 2);

    private static double Climax(int cell) => 170 + (90 * Math.Sin(Lat(cell) / 1.3)) + (60 * Math.Sin((Lon(cell) / 0.9) + Lat(cell)));

    private static double Agb(int cell, int year) => Climax(cell) * (0.9 + (0.1 * Math.Sin((year / 5.0) + Lon(cell))));

    private static float[] Layers(int count, double agbMgHa, SeededRandom random)
    {
        float[] layers = new float[count];
        for (int layer = 0; layer < count; layer++)
        {
            double noise = (random.NextDouble() - 0.5) * (0.3 + (0.02 * layer));
            layers[layer] = (float)Math.Round(Math.Tanh(agbMgHa / (100 + (20 * layer))) + noise, 3);
        }

        return layers;
    }

    /// <summary>In ha. It fits in a subcell at 50 degrees, because the peer does not spread a larger one over its neighbours.</summary>
    private static double Patch(SeededRandom random) => 1 + (12 * random.NextDouble());

    private static float[] Point(int cell, int year, double value, SeededRandom random) =>
    [
        (float)Math.Round(Lat(cell) + (0.09 * (random.NextDouble() - 0.5)), 4),
        (float)Math.Round(Lon(cell) + (0.09 * (random.NextDouble() - 0.5)), 4),
        FirstYear + year,
        (float)Math.Round(value, 1),
    ];

    /// <summary>Along tracks: a training cell's observations arrive together.</summary>
    private IEnumerable<float[]> Samples(int atFullScale, SeededRandom random)
    {
        (int count, int trainingCells) = ((int)(atFullScale * (tiles / 600.0)), 87_500 * tiles / 600);
        return
            from index in Enumerable.Range(0, count)
            let number = (int)((long)index * trainingCells / count)
            let cell = (int)((long)number * Cells / trainingCells)
            let year = 3 + (number % 6)
            select Point(cell, year, Agb(cell, year) * Gamma.Sample(random, 9, 9), random);
    }
}
