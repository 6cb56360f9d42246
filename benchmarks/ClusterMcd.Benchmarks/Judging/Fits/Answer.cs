using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>What a fit claims, in a form that a test can falsify to see that the judge objects.</summary>
internal sealed record Answer(double[][] Centers, int[] Labels, long[] Sizes, long Outliers, double Cost, DescentStatus Status)
{
    public int Iterations { get; init; }

    public double? LowerBound { get; init; }

    /// <summary>The lowest cost in the trace that was no estimate.</summary>
    public double LowestTraced { get; init; } = double.PositiveInfinity;

    public static Answer Of(ClusteringResult result) =>
        new(result.Centers, result.Labels, result.Sizes, result.Outliers, result.Cost, result.Status)
        {
            Iterations = result.Iterations,
            LowerBound = result.LowerBound,
            LowestTraced = result.Trace.Min(step => step.IsEstimate ? null : (double?)step.Cost) ?? double.PositiveInfinity,
        };
}
