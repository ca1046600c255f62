using System.Text.Json;
using MathNet.Numerics.Distributions;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Cli.Demo;

/// <summary>A cell of the island, with what is true of it in each year.</summary>
/// <param name="Biome">1 is forest and 2 is savanna.</param>
internal sealed record Place(double Lat, double Lon, double AreaHa, double ElevationM, double RainMm, int Biome)
{
    public Dictionary<int, double> AgbMgHa { get; } = [];
}

/// <param name="Kind"><c>clearing</c>, <c>degradation</c> or <c>fire</c>.</param>
internal sealed record Loss(Place Place, int Year, string Kind, double AreaHa, double EmissionMgc);

/// <summary>
/// A simulated island, set in the open Atlantic so that no one can take it for a real place. Its forest follows rain and height,
/// is cleared along a frontier, burns where it is dry, and grows back slowly.
/// </summary>
internal sealed class Island
{
    public const int FirstYear = 2016;

    /// <summary>The year in progress: it has no covariates yet, and nothing happens in it but one clearing.</summary>
    public const int LastYear = 2023;

    private const double RegrowthPerYear = 0.03;
    private const double AlertHa = 4000;

    private readonly SeededRandom random = new(seed: 2021);
    private readonly List<Place> places = [];
    private readonly List<Loss> losses = [];

    public Island()
    {
        var coast = new SmoothField(random, 5);
        var relief = new SmoothField(random, 3);
        var weather = new SmoothField(random, 7);
        var soil = new SmoothField(random, 1.5);
        CellWindow window = Grid.Cover(Box);
        foreach (Cell cell in
            from row in Enumerable.Range(window.FirstRow, window.Rows)
            from column in Enumerable.Range(window.FirstColumn, window.Columns)
            select new Cell(row, column))
        {
            (double lat, double lon) = (Grid.CentreLat(cell.Row), Grid.CentreLon(cell.Column));
            double inland = 1 - double.Hypot((lon + 25) / 4.4, lat / 2.6) + (0.08 * coast.At(lat, lon));
            if (inland > 0)
            {
                double elevationM = Math.Max(5, inland * (1300 + (450 * relief.At(lat, lon))));
                double rainMm = 1900 - (130 * (lon + 25)) + (280 * weather.At(lat, lon));
                Grow(new Place(lat, lon, Grid.AreaHa(cell.Row), elevationM, rainMm, rainMm > 1500 ? 1 : 2), soil.At(lat, lon));
            }
        }

        Place densest = places.MaxBy(place => place.AgbMgHa[LastYear - 1])!;
        Alert = Strike(densest, LastYear, "clearing", AlertHa);
        densest.AgbMgHa[LastYear] = AgbOf(CarbonMgcHa(densest.AgbMgHa[LastYear]) - (Alert.EmissionMgc / densest.AreaHa));
    }

    public static Box Box { get; } = new(-30, -3, -20, 3);

    public static Grid Grid { get; } = new(Rows: 1800);

    public IReadOnlyList<Place> Places => places;

    public IReadOnlyList<Loss> Losses => losses;

    public Loss Alert { get; }

    public double CarbonMgc(int year) => places.Sum(place => place.AreaHa * CarbonMgcHa(place.AgbMgHa[year]));

    public double EmissionMgc(int year) => losses.Where(loss => loss.Year == year).Sum(loss => loss.EmissionMgc);

    /// <summary>Two provinces, and a reserve round the densest forest, as GeoJSON.</summary>
    public string Zones()
    {
        static object Zone(string name, params double[][] corners) => new
        {
            type = "Feature",
            properties = new { name },
            geometry = new { type = "Polygon", coordinates = new[] { corners.Append(corners[0]) } },
        };

        double[] Corner(double east, double north) => [Math.Round(Alert.Place.Lon + east, 2), Math.Round(Alert.Place.Lat + north, 2)];
        object[] features =
        [
            Zone("West", [-30, -3], [-24.6, -3], [-25.4, 3], [-30, 3]),
            Zone("East", [-24.6, -3], [-20, -3], [-20, 3], [-25.4, 3]),
            Zone("Reserve", Corner(-0.15, -0.15), Corner(0.15, -0.15), Corner(0.15, 0.15), Corner(-0.15, 0.15)),
        ];
        return JsonSerializer.Serialize(new { type = "FeatureCollection", features });
    }

    /// <summary>The island obeys the method's default root rule and emission factors, so the demo tests the mapping and not them.</summary>
    private static double CarbonMgcHa(double agbMgHa) => 0.49 * (agbMgHa + (0.489 * Math.Pow(agbMgHa, 0.89)));

    private static double AgbOf(double carbonMgcHa) =>
        MathNet.Numerics.RootFinding.Brent.FindRoot(agbMgHa => CarbonMgcHa(agbMgHa) - carbonMgcHa, 0, 2000);

    private void Grow(Place place, double soil)
    {
        double climax = 330 / (1 + Math.Exp((1550 - place.RainMm) / 220)) * (1 - (place.ElevationM / 4500)) * Math.Exp(0.12 * soil);
        double frontier = Math.Exp(-Math.Pow(double.Hypot(place.Lon + 26.5, place.Lat + 1) / 1.1, 2));
        place.AgbMgHa[FirstYear] = climax * (0.9 - (0.2 * frontier));
        for (int year = FirstYear + 1; year < LastYear; year++)
        {
            (string Kind, double Chance, double MeanHa)[] hazards =
                [("clearing", 0.5 * frontier, 900), ("degradation", 0.3 * frontier, 1200), ("fire", place.Biome == 2 ? 0.2 : 0.01, 2000)];
            double draw = random.NextDouble();
            double emissionMgc = 0;
            if (hazards.FirstOrDefault(hazard => (draw -= hazard.Chance) < 0) is (string kind, _, double meanHa))
            {
                emissionMgc = Strike(place, year, kind, Math.Ceiling(Math.Min(Gamma.Sample(random, 3, 3 / meanHa), 6000))).EmissionMgc;
            }

            double left = AgbOf(CarbonMgcHa(place.AgbMgHa[year - 1]) - (emissionMgc / place.AreaHa));
            place.AgbMgHa[year] = left + (RegrowthPerYear * (climax - left));
        }

        place.AgbMgHa[LastYear] = place.AgbMgHa[LastYear - 1];
        places.Add(place);
    }

    private Loss Strike(Place place, int year, string kind, double areaHa)
    {
        double factor = kind == "clearing" ? 1 : kind == "fire" ? 0.3 : 0.07;
        losses.Add(new Loss(place, year, kind, areaHa, areaHa * CarbonMgcHa(place.AgbMgHa[year - 1]) * factor));
        return losses[^1];
    }
}
