using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Sampling;

/// <summary>What drawing a sample for a search needs besides the rows.</summary>
/// <param name="K">The number of clusters to be found.</param>
/// <param name="Size">The number of rows wanted.</param>
/// <param name="Labels">Scratch space of one entry a row.</param>
/// <param name="Random">The source of the draws.</param>
/// <param name="Deadline">When to stop drawing with care.</param>
internal sealed record SampleRequest(int K, int Size, int[] Labels, SeededRandom Random, Deadline Deadline)
{
    /// <summary>
    /// Returns a size of sample that is enough to tell good minima from bad ones. Beyond 256 clusters each gets fewer rows, to
    /// bound the seeding.
    /// </summary>
    public static int SizeFor(int k, Effort effort) =>
        (effort == Effort.Thorough ? 2 : 1) * (4000 + 160 * Math.Min(k, 256) + 24 * Math.Max(0, k - 256));

    /// <summary>Whether a sample of this size would save more than half of the rows.</summary>
    public static bool Pays(long rows, int size) => rows > 2L * size;
}
