using System.Globalization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>Plain arithmetic on vectors, so that the judge needs none of the optimizer's.</summary>
internal static class Vectors
{
    public static double Dot(double[] left, double[] right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>The Euclidean length, without squares that could underflow.</summary>
    public static double Length(double[] vector) => vector.Aggregate(0.0, double.Hypot);

    /// <summary>origin + factor · direction.</summary>
    public static double[] Step(double[] origin, double factor, double[] direction) =>
        [.. origin.Zip(direction, (start, move) => start + factor * move)];

    public static double[] Scale(double factor, double[] vector) => [.. vector.Select(entry => factor * entry)];

    /// <summary>The product, entry by entry.</summary>
    public static double[] Times(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a * b)];

    public static double[] Axis(int dimension, int index) =>
        [.. Enumerable.Range(0, dimension).Select(i => i == index ? 1.0 : 0)];

    public static string Print(double[] vector) =>
        $"[{string.Join(", ", vector.Select(entry => entry.ToString(CultureInfo.InvariantCulture)))}]";
}
