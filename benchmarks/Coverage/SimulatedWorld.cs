using System.Text;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning;

namespace StreamCarbon.Benchmarks.Coverage;

/// <summary>
/// Two years of a simulated square at the equator, whose biomass is a function of two covariates plus an error that is correlated
/// in space and time. The error's covariance is exponential, so the spherical variogram that is fitted to it is the wrong one.
/// </summary>
internal sealed class SimulatedWorld
{
    public const int FirstYear = 2000;
    public const int Side = 60;

    private const int ZoneSide = 15;
    private const int PlotsPerYear = 500;
    private const double PlotSdMgHa = 10;
    private const double ErrorShare = 0.2;
    private const double NuggetShare = 0.2;
    private const double CellKm = 11.12;

    private readonly SeededRandom random;
    private readonly double[] terrain;
    private readonly double[][] canopy;
    private readonly double[][] agbMgHa;
    private readonly Cell zoneCorner;

    public SimulatedWorld(int seed)
    {
        random = new SeededRandom(SeededRandom.Derive(4, seed));
        double rangeKm = ContinuousUniform.Sample(random, 40, 150);
        double persistence = ContinuousUniform.Sample(random, 0.6, 0.95);
        zoneCorner = new Cell(random.Next(Side - ZoneSide), random.Next(Side - ZoneSide));

        terrain = Field(rangeKm: 300, nuggetShare: 0.1);
        double[] firstCanopy = Field(rangeKm: 150, nuggetShare: 0.3);
        double drift = Normal.Sample(random, 0, 0.1);
        canopy =
        [
            firstCanopy,
            [.. firstCanopy.Zip(Field(rangeKm: 100, nuggetShare: 0.3), (before, change) => before + drift + (0.25 * change))],
        ];

        double[] firstError = Field(rangeKm, NuggetShare);
        double renewed = Math.Sqrt(1 - (persistence * persistence));
        double[][] errors =
            [firstError, [.. firstError.Zip(Field(rangeKm, NuggetShare), (old, fresh) => (persistence * old) + (renewed * fresh))]];
        double Truth(int year, int cell)
        {
            double expected = 40 + (260 / (1 + Math.Exp(-canopy[year][cell] - (0.5 * terrain[cell]))));
            return Math.Max(0, expected * (1 + (ErrorShare * errors[year][cell])));
        }

        agbMgHa = [.. Enumerable.Range(0, 2).Select(year => Enumerable.Range(0, Side * Side).Select(cell => Truth(year, cell)).ToArray())];
    }

    public static Grid Grid { get; } = new(Rows: 1800);

    /// <summary>A square of a sixteenth of the world.</summary>
    public Box Zone =>
        new(zoneCorner.Column / 10.0, zoneCorner.Row / 10.0, (zoneCorner.Column + ZoneSide) / 10.0, (zoneCorner.Row + ZoneSide) / 10.0);

    /// <summary>By the method's default root rule.</summary>
    public double CarbonMgc(int year, Box within) => Enumerable.Range(0, Side * Side)
        .Where(cell => Lon(cell) > within.West && Lon(cell) < within.East && Lat(cell) > within.South && Lat(cell) < within.North)
        .Sum(
            cell =>
                Grid.AreaHa(Grid.CellAt(Lat(cell), 0).Row) * 0.49 * (agbMgHa[year][cell] + (0.489 * Math.Pow(agbMgHa[year][cell], 0.89))));

    public IEnumerable<Message> Covariates() =>
        from year in Enumerable.Range(0, 2)
        from cell in Enumerable.Range(0, Side * Side)
        select Wire(
            new
            {
                lat = Lat(cell),
                lon = Lon(cell),
                year = FirstYear + year,
                values = new { canopy = canopy[year][cell], terrain = terrain[cell] },
            });

    /// <summary>Cells at random, of which half are measured in both years.</summary>
    public IEnumerable<Message> Plots()
    {
        int[] order = [.. Enumerable.Range(0, Side * Side).OrderBy(_ => random.NextDouble())];
        return
            from year in Enumerable.Range(0, 2)
            from cell in order.Skip(year * PlotsPerYear / 2).Take(PlotsPerYear)
            let measured = Math.Max(0, Normal.Sample(random, agbMgHa[year][cell], PlotSdMgHa))
            select Wire(
                new
                {
                    id = $"{year}-{cell}",
                    lat = Lat(cell),
                    lon = Lon(cell),
                    year = FirstYear + year,
                    agb_mg_ha = measured,
                    source = "simulated",
                });
    }

    private static double Lat(int cell) => ((cell / Side) + 0.5) / 10;

    private static double Lon(int cell) => ((cell % Side) + 0.5) / 10;

    private static Message Wire(object record) => new(null, Encoding.UTF8.GetBytes(JsonSerializer.Serialize(record)));

    private double[] Field(double rangeKm, double nuggetShare) => RandomField.Draw(random, Side, rangeKm / CellKm, nuggetShare);
}
