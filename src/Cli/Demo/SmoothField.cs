using StreamCarbon.Learning;

namespace StreamCarbon.Cli.Demo;

/// <summary>A random surface with mean 0 and SD 1, as a sum of waves of about one length in random directions.</summary>
internal sealed class SmoothField(SeededRandom random, double wavelengthDegrees)
{
    private const int Waves = 40;

    private readonly (double Direction, double Frequency, double Phase)[] waves =
    [
        .. Enumerable.Range(0, Waves).Select(_ =>
            (Math.Tau * random.NextDouble(), Math.Tau / wavelengthDegrees * (0.5 + random.NextDouble()), Math.Tau * random.NextDouble())),
    ];

    public double At(double lat, double lon) => Math.Sqrt(2.0 / Waves)
        * waves.Sum(
            wave => Math.Cos((wave.Frequency * ((lon * Math.Cos(wave.Direction)) + (lat * Math.Sin(wave.Direction)))) + wave.Phase));
}
