using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

internal enum LimitKind
{
    EqualSizes,
    Sizes,
    Capacity,
}

/// <summary>Limits that are drawn around a known assignment, so that they can always be kept.</summary>
/// <param name="Kind">What is limited.</param>
/// <param name="Labels">The known assignment. Where a label exceeds k, it counts modulo k.</param>
/// <param name="Loads">Each row's load. They are all 1 for sizes.</param>
/// <param name="Room">The share by which the limits are wider than the known assignment needs.</param>
/// <param name="HasLow">Whether there is a lower limit.</param>
/// <param name="DiffersByCenter">Whether each center has the limits of its own known cluster.</param>
internal sealed record PlantedLimits(LimitKind Kind, int[] Labels, double[] Loads, double Room, bool HasLow, bool DiffersByCenter)
{
    public PlantedLimits WithRows(int[] kept) =>
        this with
        {
            Labels = Array.ConvertAll(kept, row => Labels[row]),
            Loads = Array.ConvertAll(kept, row => Loads[row]),
        };

    public double[] LoadsUnder(int[] labels, int k)
    {
        double[] sums = new double[k];
        for (int row = 0; row < labels.Length; row++)
            sums[labels[row] % k] += Loads[row];
        return sums;
    }

    /// <summary>The least and the most that each of k clusters may hold.</summary>
    public (double Low, double High)[] Ranges(int k)
    {
        if (Kind == LimitKind.EqualSizes)
            return [.. Enumerable.Repeat<(double, double)>((Labels.Length / k, (Labels.Length + k - 1) / k), k)];

        (double Low, double High) Around(double least, double most)
        {
            double low = HasLow ? least * Math.Max(0, 1 - Room) : 0;
            double high = most * (1 + Room);
            return Kind == LimitKind.Sizes ? (Math.Ceiling(low), Math.Floor(high)) : (low, high);
        }

        double[] known = LoadsUnder(Labels, k);
        return Array.ConvertAll(known, load => DiffersByCenter ? Around(load, load) : Around(known.Min(), known.Max()));
    }

    /// <summary>The ranges of k clusters, where the limits were planted for the first k of a range.</summary>
    public (double Low, double High)[] RangesFor(int planted, int k) =>
        k == planted || Kind == LimitKind.EqualSizes ? Ranges(k) : [.. Enumerable.Repeat(Ranges(planted)[0], k)];

    public ClusterLimits ToLimits(int k)
    {
        if (Kind == LimitKind.EqualSizes)
            return ClusterLimits.EqualSizes;
        (double Low, double High)[] ranges = Ranges(k);
        ClusterLimits limits =
            Kind == LimitKind.Sizes
                ? ClusterLimits.Sizes((long)ranges[0].Low, (long)ranges[0].High)
                : ClusterLimits.Capacity(Loads, ranges[0].Low, ranges[0].High);
        return DiffersByCenter ? limits with { ByCenter = ranges.Index().ToDictionary() } : limits;
    }
}
