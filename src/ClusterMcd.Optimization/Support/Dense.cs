using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterMcd.Optimization.Support;

/// <summary>Arithmetic on vectors. The width is fixed, so every machine sums in the same order.</summary>
internal static class Dense
{
    /// <summary>The relative error of one operation.</summary>
    public const double Roundoff = 1.2e-16;

    private const int LongFrom = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        int i = 0;
        if (left.Length >= LongFrom)
        {
            Vector256<double> even = default;
            Vector256<double> odd = default;
            for (; i + 8 <= left.Length; i += 8)
            {
                even += Vector256.Create(left[i..]) * Vector256.Create(right[i..]);
                odd += Vector256.Create(left[(i + 4)..]) * Vector256.Create(right[(i + 4)..]);
            }

            sum = Vector256.Sum(even + odd);
        }

        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>The size of the terms of <see cref="Dot"/>, which sets its rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AbsoluteDot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += Math.Abs(left[i] * right[i]);
        return sum;
    }

    /// <summary>sum += factor · term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> sum, double factor, ReadOnlySpan<double> term)
    {
        int i = 0;
        for (; i + 4 <= term.Length; i += 4)
            (Vector256.Create<double>(sum[i..]) + factor * Vector256.Create(term[i..])).CopyTo(sum[i..]);
        for (; i < term.Length; i++)
            sum[i] += factor * term[i];
    }

    public static double LargestMagnitude(ReadOnlySpan<double> vector)
    {
        double largest = 0;
        foreach (double entry in vector)
            largest = Math.Max(largest, Math.Abs(entry));
        return largest;
    }

    /// <summary>The Euclidean norm, also of entries whose squares underflow.</summary>
    public static double Norm(ReadOnlySpan<double> vector)
    {
        // The least norm that this lets through still has a finite reciprocal.
        const double Lift = 1e130;
        double square = Dot(vector, vector);
        if (!(square < 1 / (Lift * Lift)))
            return Math.Sqrt(square);
        square = 0;
        foreach (double entry in vector)
            square += Lift * entry * (Lift * entry);
        return Math.Sqrt(square) / Lift;
    }

    /// <summary>origin + factor · direction.</summary>
    public static double[] Step(ReadOnlySpan<double> origin, double factor, ReadOnlySpan<double> direction)
    {
        double[] sum = new double[origin.Length];
        for (int i = 0; i < sum.Length; i++)
            sum[i] = origin[i] + factor * direction[i];
        return sum;
    }

    public static double[] Scale(double factor, ReadOnlySpan<double> vector) => Step(new double[vector.Length], factor, vector);

    public static double[] Row(double[,] matrix, int row)
    {
        double[] values = new double[matrix.GetLength(1)];
        for (int column = 0; column < values.Length; column++)
            values[column] = matrix[row, column];
        return values;
    }
}
