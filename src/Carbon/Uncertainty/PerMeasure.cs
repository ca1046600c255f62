using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>A number for each <see cref="Measure"/> that has an SD. Arithmetic acts on all at once, and rounds as on each alone.</summary>
public readonly record struct PerMeasure(Vector512<double> FirstEight, Vector512<double> Rest)
{
    public double this[Measure measure]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (int)measure < 8 ? FirstEight[(int)measure] : Rest[(int)measure - 8];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PerMeasure operator +(in PerMeasure left, in PerMeasure right) =>
        new(left.FirstEight + right.FirstEight, left.Rest + right.Rest);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PerMeasure operator *(in PerMeasure left, in PerMeasure right) =>
        new(left.FirstEight * right.FirstEight, left.Rest * right.Rest);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PerMeasure operator *(double scale, in PerMeasure values) => new(scale * values.FirstEight, scale * values.Rest);

    /// <summary>Rounding can leave a variance just below zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal PerMeasure NotBelowZero() =>
        new(Vector512.Max(FirstEight, Vector512<double>.Zero), Vector512.Max(Rest, Vector512<double>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal PerMeasure Sqrt() => new(Vector512.Sqrt(FirstEight), Vector512.Sqrt(Rest));
}
