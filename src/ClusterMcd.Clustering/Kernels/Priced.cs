using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// Vector operations on one row's costs at all centers plus the centers' prices. All spans are padded to a multiple of 4, with
/// infinite prices.
/// </summary>
internal static class Priced
{
    /// <summary>
    /// Returns the center at which cost plus price is least. The one that is given wins a tie, and then the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Cheapest(ReadOnlySpan<double> costs, ReadOnlySpan<double> prices, int label)
    {
        double least = Least(costs, prices);
        for (int other = 0; costs[label] + prices[label] > least; other++)
            label = other;
        return label;
    }

    /// <summary>Returns the least sum of a cost and its price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Least(ReadOnlySpan<double> costs, ReadOnlySpan<double> prices)
    {
        ReadOnlySpan<Vector256<double>> left = Vectors(costs);
        ReadOnlySpan<Vector256<double>> right = Vectors(prices)[..left.Length];
        var least = Vector256.Create(double.PositiveInfinity);
        for (int i = 0; i < left.Length; i++)
            least = Vector256.MinNative(least, left[i] + right[i]);
        Vector128<double> half = Vector128.MinNative(least.GetLower(), least.GetUpper());
        return double.MinNative(half[0], half[1]);
    }

    /// <summary>
    /// Lists the centers whose cost and price are below a threshold, and returns their number. For each of the others, the floor
    /// is lowered to what the row would cost more there than it does now.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sift(
        ReadOnlySpan<double> costs,
        ReadOnlySpan<double> prices,
        double cost,
        double threshold,
        Span<double> floors,
        Span<int> near
    )
    {
        ReadOnlySpan<Vector256<double>> left = Vectors(costs);
        ReadOnlySpan<Vector256<double>> right = Vectors(prices)[..left.Length];
        Span<Vector256<double>> lowest = MemoryMarshal.Cast<double, Vector256<double>>(floors)[..left.Length];
        int count = 0;
        for (int i = 0; i < left.Length; i++)
        {
            Vector256<double> isNear = Vector256.LessThan(left[i] + right[i], Vector256.Create(threshold));
            lowest[i] = Vector256.ConditionalSelect(
                isNear,
                lowest[i],
                Vector256.MinNative(lowest[i], left[i] - Vector256.Create(cost))
            );
            for (uint lanes = isNear.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
                near[count++] = 4 * i + BitOperations.TrailingZeroCount(lanes);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Vectors(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);
}
