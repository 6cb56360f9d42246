using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// A lower bound on a row's cost from its measure m, in a form that vectors can compute: Slope · m · (1 + Bend · m), or the
/// root of that.
/// </summary>
internal readonly record struct CostCurve(double Slope, double Bend, bool IsRoot);

/// <summary>
/// Vector operations on one row's priced costs: its cost at each center plus the center's price. All spans are padded to a
/// multiple of <see cref="Lanes"/>, with infinite prices.
/// </summary>
internal static class Priced
{
    public const int Lanes = 4;

    /// <summary>
    /// Writes factor · curve(measure) + price for each center. Returns a value that <see cref="Lanes"/> of them are at or below:
    /// the largest of the lanes' minima.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public static double FromMeasures(
        ReadOnlySpan<double> measures,
        CostCurve curve,
        double factor,
        ReadOnlySpan<double> prices,
        Span<double> priced
    )
    {
        Span<Vector256<double>> target = MemoryMarshal.Cast<double, Vector256<double>>(priced);
        ReadOnlySpan<Vector256<double>> source = Vectors(measures)[..target.Length];
        ReadOnlySpan<Vector256<double>> added = Vectors(prices)[..target.Length];
        var least = Vector256.Create(double.PositiveInfinity);
        var slope = Vector256.Create(curve.Slope);
        var bend = Vector256.Create(curve.Slope * curve.Bend);
        var factors = Vector256.Create(factor);
        for (int i = 0; i < target.Length; i++)
        {
            Vector256<double> cost = source[i] * (curve.Bend == 0 ? slope : slope + bend * source[i]);
            target[i] = (curve.IsRoot ? Vector256.Sqrt(cost) : cost) * factors + added[i];
            least = Vector256.MinNative(least, target[i]);
        }

        Vector128<double> half = Vector128.MaxNative(least.GetLower(), least.GetUpper());
        return double.MaxNative(half[0], half[1]);
    }

    /// <summary>Lists the centers whose priced cost is at or below a threshold, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sift(ReadOnlySpan<double> priced, double threshold, Span<int> near)
    {
        ReadOnlySpan<Vector256<double>> values = Vectors(priced);
        var bound = Vector256.Create(double.MinNative(threshold, double.MaxValue));
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            uint lanes = Vector256.LessThanOrEqual(values[i], bound).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
                near[count++] = Lanes * i + BitOperations.TrailingZeroCount(lanes);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Vectors(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);
}
