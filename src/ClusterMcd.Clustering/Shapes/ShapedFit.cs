using ClusterMcd.Clustering.Shapes.Free;
using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Clustering.Shapes.Ovals;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes;

/// <summary>Hands a fit, or a range of k, to the code for its shape. The options have been validated.</summary>
internal static class ShapedFit
{
    /// <summary>The largest number of ovals or free shapes. Their searches compare all pairs of clusters.</summary>
    public const int MostClusters = 1000;

    public static ClusteringResult Fit(LocalRows source, ClusteringOptions options, Deadline deadline) =>
        options.Shape switch
        {
            Shape.Oval => OvalFit.Fit(source, options, deadline),
            Shape.Free => new FreeFit(source, options, new(source.Rows, options, deadline), deadline).Result(options.Clusters),
            Shape.Auto => AutoShape.Fit(source, options, deadline),
            _ => FitDriver.FitUntil(source, options, deadline),
        };

    public static KChoice ChooseK(LocalRows source, ClusteringOptions options, int? high, CancellationToken cancellation)
    {
        ClusteringOptions atGoal = options with { Clusters = KRange.FirstGoal(options, high) };
        RequireCount(atGoal);
        Deadline deadline = options.StartDeadline(cancellation);
        LinkedSample Sample() => new(source.Rows, atGoal, deadline);
        EarlyEnd earlyEnd = high is null ? EarlyEnd.WhenNormal : EarlyEnd.Never;
        return options.Shape switch
        {
            Shape.Oval => new OvalRange(source, options, high, Sample(), deadline, earlyEnd).Conclude(),
            Shape.Free => new FreeRange(source, options, high, Sample(), deadline).Conclude(),
            Shape.Auto => AutoShape.ChooseK(source, options, high, deadline),
            _ => KRange.Choose(source, options, high, cancellation),
        };
    }

    /// <summary>Refuses more clusters than the shape takes.</summary>
    public static void RequireCount(ClusteringOptions options) =>
        Require.That(
            options.Shape is Shape.Round or Shape.Auto || options.Clusters <= MostClusters,
            "The number of clusters",
            options.Clusters,
            $"at most {MostClusters} for ovals and free shapes"
        );
}
