using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Tests.Pipeline;

/// <summary>Simulated final records, and a tangled history that ends in them.</summary>
internal sealed class RandomHistory
{
    private readonly Random random;

    public RandomHistory(int seed)
    {
        random = new Random(seed);
        List<Wire[]> lives =
        [
            .. Enumerable.Range(0, 70)
                .Select(index => Life(() => Wire.Plot($"p{index}", Degrees(), Degrees(), Year(), 300 * random.NextDouble()))),
            .. Enumerable.Range(0, 150).Select(index => Life(() => Footprint($"f{index}"))),
            .. Enumerable.Range(0, 25).Select(index => Life(() => Loss($"l{index}"))),
            .. Enumerable.Range(0, 15).Select(index => Life(() => Wire.Fire($"b{index}", Degrees(), Degrees(), Year(), Hectares()))),
            .. from cell in SmallWorld.Cells
               from year in new int?[] { null, 2000, 2001, 2003 }
               select Life(() => Wire.Covariates(cell.Lat, cell.Lon, year, Layers(year))),
        ];
        Final = [.. lives.Select(life => life[^1]).Where(record => record.Json?.Contains("deleted") == false)];

        // Each key's messages keep their order, as they do on a partition. Everything else is shuffled.
        Messages =
        [
            .. lives.SelectMany(life => life.Zip(life.Select(_ => random.NextDouble()).Order().ToArray()))
                .OrderBy(sent => sent.Second)
                .Select(sent => sent.First),
        ];
    }

    public Wire[] Final { get; }

    public Wire[] Messages { get; }

    /// <summary>A record is corrected, repeated, withdrawn and garbled, any number of times.</summary>
    private Wire[] Life(Func<Wire> version)
    {
        List<Wire> life = [version()];
        while (random.NextDouble() < 0.45)
        {
            Wire last = life[^1];
            life.AddRange(random.Next(8) switch
            {
                0 => [last.Tombstone()],
                1 when last.Topic != Topic.Covariates => [Wire.Of(last.Topic, last.Key, new { id = last.Key, deleted = true })],
                2 => [last with { Json = "{ not json" }, version()],
                3 or 4 => [last],
                _ => [version()],
            });
        }

        return [.. life];
    }

    /// <summary>Sometimes outside the box.</summary>
    private double Degrees() => Math.Round((0.86 * random.NextDouble()) - 0.03, 3);

    /// <summary>Sometimes outside the years, and seldom late, so that an open end moves both ways.</summary>
    private int Year() => random.Next(120) switch
    {
        0 => 2004 + random.Next(3),
        < 6 => 1999,
        _ => 2000 + random.Next(4),
    };

    private double Hectares() => Math.Pow(10, 4.5 * random.NextDouble());

    private Wire Footprint(string id) => Wire.Of(Topic.Footprints, id, new
    {
        id,
        lat = 0.3 + (0.2 * random.NextDouble()),
        lon = 0.3 + (0.2 * random.NextDouble()),
        year = Year(),
        lorey_height_m = 30 * random.NextDouble(),
        allometry = "tropical_moist_africa",
        tree_cover_pct = random.Next(50, 100),
        track = random.Next(3),
    });

    private Wire Loss(string id)
    {
        (double west, double south) = (Degrees(), Degrees());
        return random.Next(4) switch
        {
            0 => Wire.LossIn(id, west, south, west + 0.13, south + 0.07, Year()),
            1 => Wire.LossIn(id, west, south, west + 0.3, south + 0.3, Year(), Hectares()),
            _ => Wire.Loss(id, south, west, Year(), Hectares(), random.Next(6) == 0 ? "degradation" : "clearing"),
        };
    }

    private object Layers(int? year) => year is null
        ? new { forest_fraction = random.NextDouble(), biome = random.Next(8) == 0 ? (int?)null : random.Next(4) }
        : new
        {
            canopy_m = random.Next(12) == 0 ? (double?)null : 40 * random.NextDouble(),
            tree_cover_pct = random.Next(12) == 0 ? (int?)null : random.Next(100),
        };
}
