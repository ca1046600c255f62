using System.Text.Json;
using MathNet.Numerics.Distributions;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Learning;

namespace StreamCarbon.Benchmarks.Coverage;

/// <summary>
/// A simulated square at the equator, in cells of 0.01 degree, with three kinds of cover. Its change in biomass is a curved function of
/// the change in height and of rain, plus an error that no covariate shows, which is correlated in space and grows with the change.
/// </summary>
internal sealed class SimulatedCountry
{
    private const int Opening = 2010;
    private const int Closing = 2018;
    private const int Cropland = 10;

    private static readonly int[] Codes = [120, 70, 50];

    private readonly int side;
    private readonly SeededRandom random;
    private readonly Land[] cells;

    /// <param name="references">Cells at random, each with a plot that is measured at both ends.</param>
    /// <param name="waves">Fewer are quicker to draw, and make less natural fields.</param>
    public SimulatedCountry(int seed, int side, int references, int waves = 400)
    {
        (this.side, random) = (side, new SeededRandom(SeededRandom.Derive(7, seed)));
        double[] Field(double rangeCells, double nuggetShare) => RandomField.Draw(random, side, rangeCells, nuggetShare, waves);
        double errorRange = ContinuousUniform.Sample(random, 4, 15);
        (double[] rain, double[] stature, double[] growth, double[] cover) = (Field(40, 0.1), Field(15, 0.3), Field(8, 0.4), Field(12, 0));
        (double[] stockError, double[] changeError) = (Field(errorRange, 0.2), Field(errorRange, 0.4));

        ClassesDiffer = seed % 2 == 0;
        double[] ofClasses = [.. Codes.Select(_ => ClassesDiffer ? Normal.Sample(random, 0, 8) : 0)];

        Land Draw(int cell)
        {
            double heightM = 8 + (25 / (1 + Math.Exp(-stature[cell] - (0.5 * rain[cell]))));
            double grownM = Math.Max(-heightM, 0.5 + (1.5 * growth[cell]) - (4 * Math.Max(0, -1 - growth[cell])));
            double agb = (60 + (8 * heightM)) * Math.Exp(0.12 * stockError[cell]);
            int kind = cover[cell] switch { < -0.6 => 0, < 0.2 => 1, _ => 2 };
            double expected = (grownM < 0 ? 7 * grownM : 12 * Math.Tanh(grownM / 2)) + (4 * rain[cell]) + ofClasses[kind];
            double change = Math.Max(-agb, expected + ((8 + (0.2 * Math.Abs(expected))) * changeError[cell]));
            return new Land(rain[cell], heightM, heightM + grownM, Codes[kind], grownM < -6 ? Cropland : Codes[kind], agb, change);
        }

        cells = [.. Enumerable.Range(0, side * side).Select(Draw)];
        Measured = [.. Enumerable.Range(0, cells.Length).OrderBy(_ => random.NextDouble()).Take(references)];
    }

    /// <summary>In every second country, each class also has a rate of its own.</summary>
    public bool ClassesDiffer { get; }

    public HashSet<int> Measured { get; }

    public Settings Settings => new()
    {
        Description = "SIMULATED data",
        Grid = new GridSettings { Box = new Box(0, 0, side / 100.0, side / 100.0), Cells = new Grid(Rows: 18_000) },
        Years = new YearSettings { FirstYear = Opening, LastYear = Closing },
        Accounts = new AccountSettings { Period = new Period(Opening, Closing) },
    };

    /// <summary>The true above-ground biomass at the opening, and its change, in Mg/ha.</summary>
    public (double OpeningMgHa, double ChangeMgHa) this[int cell] => (cells[cell].AgbMgHa, cells[cell].ChangeMgHa);

    public int CellAt(double lat, double lon) => (side * (int)(100 * lat)) + (int)(100 * lon);

    public void Write(ITransport topics)
    {
        topics.Append("covariates", Enumerable.Range(0, cells.Length).SelectMany(Covariates), CancellationToken.None);
        topics.Append("plots", Measured.Order().SelectMany(Plots), CancellationToken.None);
    }

    private static Message Wire(object record) => new(null, JsonSerializer.SerializeToUtf8Bytes(record));

    private (double Lat, double Lon) Centre(int cell) => (((cell / side) + 0.5) / 100, ((cell % side) + 0.5) / 100);

    /// <summary>Radar is a noisy view of height, and soil says nothing.</summary>
    private Message[] Covariates(int cell)
    {
        ((double lat, double lon), Land land) = (Centre(cell), cells[cell]);
        object Annual(double heightM, int code) =>
            new { height_m = heightM, radar = Normal.Sample(random, Math.Log(1 + heightM), 0.1), land_cover = code };
        return
        [
            Wire(new { lat, lon, values = new { rain = land.Rain, soil = random.NextDouble() } }),
            Wire(new { lat, lon, year = Opening, values = Annual(land.OpeningHeightM, land.OpeningCode) }),
            Wire(new { lat, lon, year = Closing, values = Annual(land.ClosingHeightM, land.ClosingCode) }),
        ];
    }

    private Message[] Plots(int cell)
    {
        ((double lat, double lon), double sd) = (Centre(cell), ContinuousUniform.Sample(random, 1, 4));
        Message Visit(int year, double agb) => Wire(new
        {
            id = $"{cell}:{year}",
            site = $"{cell}",
            lat,
            lon,
            year,
            agb_mg_ha = Math.Max(0, Normal.Sample(random, agb, sd)),
            agb_sd_mg_ha = sd,
            source = "simulated",
        });
        return [Visit(Opening, cells[cell].AgbMgHa), Visit(Closing, cells[cell].AgbMgHa + cells[cell].ChangeMgHa)];
    }

    private readonly record struct Land(
        double Rain, double OpeningHeightM, double ClosingHeightM, int OpeningCode, int ClosingCode, double AgbMgHa, double ChangeMgHa);
}
