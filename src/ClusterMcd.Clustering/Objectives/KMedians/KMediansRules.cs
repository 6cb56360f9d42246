using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>The weighted sum of Manhattan distances.</summary>
internal sealed class KMediansRules : ObjectiveRules
{
    public override Metric Metric => Metric.Manhattan;

    public override ConvexCost ConvexCost { get; } = new(Metric.Manhattan, isRoot: false);

    public override Cluster CreateCluster(FitContext context) => new MedianCluster(context);
}
