using System.Text;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning;

namespace StreamCarbon.Cli.Demo;

internal sealed record Wave(string Title, ILookup<Topic, Message> Messages);

/// <summary>Observes the island, with the errors of real instruments, as wire records in three waves.</summary>
internal sealed class Survey(Island island)
{
    private const string Source = "simulated";
    private const int Plots = 120;
    private const int LidarCells = 1200;
    private const int FootprintsPerCell = 30;

    private readonly SeededRandom random = new(seed: 2022);

    private static IEnumerable<int> ObservedYears => Enumerable.Range(Island.FirstYear, Island.LastYear - Island.FirstYear);

    public Wave[] Waves() =>
    [
        WaveOf(
            $"covariates, {Plots} field plots, and past fire and forest loss",
            [.. Covariates(), .. FieldPlots(), .. island.Losses.Where(loss => loss != island.Alert).Select(Report)]),
        WaveOf($"news of {island.Alert.AreaHa:N0} ha cleared in {Island.LastYear}", [Report(island.Alert)]),
        WaveOf($"{LidarCells * FootprintsPerCell:N0} lidar footprints", Lidar()),
    ];

    private static Wave WaveOf(string title, IEnumerable<(Topic Topic, string Key, object Record)> records) => new(
        title,
        records.ToLookup(
            entry => entry.Topic,
            entry =>
                new Message(Encoding.UTF8.GetBytes(entry.Key), JsonSerializer.SerializeToUtf8Bytes(entry.Record, StoredJson.Compact))));

    private static (Topic, string, object) Report(Loss loss)
    {
        string id = FormattableString.Invariant($"{loss.Kind}-{loss.Year}-{CellId(loss.Place)}");
        return loss.Kind == "fire"
            ? (Topic.BurnedArea, id, new { id, loss.Place.Lat, loss.Place.Lon, loss.Year, loss.AreaHa, Source })
            : (Topic.ForestLoss, id, new { id, loss.Place.Lat, loss.Place.Lon, loss.Year, loss.AreaHa, loss.Kind, Source });
    }

    private static long CellId(Place place) => Island.Grid.IdOf(Island.Grid.CellAt(place.Lat, place.Lon));

    /// <summary>The sensors saturate in dense forest, and each cell has a lasting error of its own beside each year's noise.</summary>
    private IEnumerable<(Topic, string, object)> Covariates()
    {
        foreach (Place place in island.Places)
        {
            var terrain = new { ElevationM = Math.Round(place.ElevationM), RainMm = Math.Round(place.RainMm), place.Biome };
            yield return (Topic.Covariates, $"{CellId(place)}:static", new { place.Lat, place.Lon, Values = terrain, Source });

            (double radarError, double canopyError) = (Noise(0.03), Noise(0.8));
            foreach (int year in ObservedYears)
            {
                var sensed = new
                {
                    Radar = Math.Round(1 - Math.Exp(-place.AgbMgHa[year] / 190) + radarError + Noise(0.005), 4),
                    CanopyM = Math.Round((1.5 * Math.Pow(place.AgbMgHa[year], 0.53)) + canopyError + Noise(0.2), 2),
                };
                yield return (Topic.Covariates, $"{CellId(place)}:{year}", new { place.Lat, place.Lon, year, Values = sensed, Source });
            }
        }
    }

    private IEnumerable<(Topic, string, object)> FieldPlots() =>
        Enumerable.Range(1, Plots).Select(number => Measure(Topic.Plots, $"plot-{number}", AnyPlace(), AnyYear(), relativeSd: 0.2));

    private IEnumerable<(Topic, string, object)> Lidar() =>
        from pass in Enumerable.Range(1, LidarCells)
        let place = AnyPlace()
        let year = AnyYear()
        from shot in Enumerable.Range(1, FootprintsPerCell)
        select Measure(Topic.Footprints, $"shot-{pass}-{shot}", place, year, relativeSd: 0.35);

    /// <summary>A point differs from its cell's mean, but is right on average.</summary>
    private (Topic, string, object) Measure(Topic topic, string id, Place place, int year, double relativeSd)
    {
        double shape = 1 / (relativeSd * relativeSd);
        double agbMgHa = Math.Round(place.AgbMgHa[year] * Gamma.Sample(random, shape, shape), 1);
        return (topic, id, new { id, Lat = Near(place.Lat), Lon = Near(place.Lon), year, agbMgHa, Source });
    }

    private double Near(double centre) => Math.Round(centre + (0.09 * (random.NextDouble() - 0.5)), 5);

    private double Noise(double sd) => Normal.Sample(random, 0, sd);

    private Place AnyPlace() => island.Places[random.Next(island.Places.Count)];

    private int AnyYear() => Island.FirstYear + random.Next(Island.LastYear - Island.FirstYear);
}
