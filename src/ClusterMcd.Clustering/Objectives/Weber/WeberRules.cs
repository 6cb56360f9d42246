using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>The weighted sum of Euclidean distances.</summary>
internal sealed class WeberRules : ObjectiveRules
{
    public override bool CostIsRoot => true;

    public override ConvexCost ConvexCost { get; } = new(Metric.Euclidean, isRoot: true);

    public override Cluster CreateCluster(FitContext context) => new WeberCluster(context);

    // On a row the condition is |gradient| ≤ weight, which does not split by column.
    public override TieRule TiesOf(Cluster cluster) =>
        ((WeberCluster)cluster).Bound.IsOnRow ? new(BySide: true, IsComplete: false) : base.TiesOf(cluster);
}
