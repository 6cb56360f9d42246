using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Sphere;

/// <summary>The arc between two places, or its square, as a cost that a lower bound can be proved for.</summary>
internal sealed class ArcCost(ConvexCost flat) : ConvexCost(flat.Metric, flat.IsRoot)
{
    /// <summary>In kilometers, more than rounding moves a place on its way from degrees to a point.</summary>
    private const double Displacement = 1e-10;

    public override double Radius => Globe.Radius;

    public override double[] NearestPlace(double[] point)
    {
        double norm = Math.Sqrt(Exact.Dot(point, point));
        return norm > 0 ? Array.ConvertAll(point, value => value * (Radius / norm)) : [0, 0, Radius];
    }

    public override double BeforePreparing(double bound, double weight) =>
        IsRoot
            ? Math.Max(0, bound - weight * Displacement)
            : Math.Pow(Math.Max(0, Math.Sqrt(bound) - Math.Sqrt(weight) * Displacement), 2);
}
