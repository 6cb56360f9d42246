using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMeans;

/// <summary>The weighted sum of squares.</summary>
internal sealed class KMeansRules : MeanRules
{
    public override ConvexCost ConvexCost { get; } = new(Metric.Euclidean, isRoot: false);

    public override Cluster CreateCluster(FitContext context) => new MeanCluster(context);

    public override double InertiaOf(double weight, double sumSquare) => weight;

    public override double CostChange(double weight, double measure, double inertia) =>
        double.IsInfinity(inertia) ? weight * measure : weight * measure * inertia / (inertia + weight);
}
