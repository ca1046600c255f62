namespace StreamCarbon.Learning;

/// <summary>
/// The SplitMix64 generator (Steele, Lea and Flood 2014). The framework does not promise that <see cref="Random"/>
/// gives the same numbers in its next version, and a model must be reproducible for years.
/// </summary>
public sealed class SeededRandom(ulong seed) : Random
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state = seed;

    /// <summary>An unrelated seed for each <paramref name="index"/>, such as a tree's number.</summary>
    public static ulong Derive(ulong seed, long index) => Mix(Mix(seed + GoldenGamma) + ((ulong)index * GoldenGamma));

    /// <summary>At most so many of the indexes below <paramref name="count"/>, chosen by the seed, in ascending order.</summary>
    public static int[] Choose(int count, int atMost, ulong seed) =>
        [.. Enumerable.Range(0, count).OrderBy(index => Derive(seed, index)).Take(atMost).Order()];

    public override int Next(int maxValue) => (int)Math.BigMul(NextBits(), (ulong)maxValue, out _);

    public override double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    protected override double Sample() => NextDouble();

    internal ulong NextBits() => Mix(state += GoldenGamma);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
