using CsCheck;

namespace ClusterMcd.Tests;

internal static class Verify
{
    /// <summary>Runs a property on generators seeded 0 … count − 1, so that every run sees the same cases.</summary>
    public static void ForAll<T>(Gen<T> gen, int count, Action<T> property)
    {
        for (uint seed = 0; seed < count; seed++)
            gen.Sample(property, seed: new PCG(1, 0x9E3779B97F4A7C15UL * (seed + 1)).ToString(), iter: 1, threads: 1);
    }

    /// <summary>A property over inputs that the test draws itself. A failure prints the seed.</summary>
    public static void ForSeeds(int count, Action<Random> property) =>
        ForAll(Gen.Int[0, int.MaxValue - 1], count, seed => property(new Random(seed)));

    /// <summary>Within a share of the expected value, plus an absolute part where the test means one, as near 0.</summary>
    public static void Close(double expected, double actual, double relative = 1e-9, double absolute = 0) =>
        Assert.True(Math.Abs(expected - actual) <= relative * Math.Abs(expected) + absolute, $"expected {expected}, got {actual}");

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double relative = 1e-9, double absolute = 0)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (left, right) in expected.Zip(actual))
            Close(left, right, relative, absolute);
    }

    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Gaussians(this Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Gaussian())];
}
