using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives;

/// <summary>
/// What an objective hands over so that a lower bound can be proved for it. By doing so it vouches that its rows' costs add up,
/// and that none is below the cost described here, which is convex in a center that may lie anywhere.
/// </summary>
/// <param name="metric">The measure between a row and a center.</param>
/// <param name="isRoot">Whether the cost is the square root of that measure, and not the measure itself.</param>
internal class ConvexCost(Metric metric, bool isRoot)
{
    public Metric Metric => metric;

    public bool IsRoot => isRoot;

    /// <summary>The radius of the sphere on which the centers lie. It is infinite in flat space.</summary>
    public virtual double Radius => double.PositiveInfinity;

    /// <summary>The place nearest to a point at which a center may lie.</summary>
    public virtual double[] NearestPlace(double[] point) => point;

    /// <summary>
    /// Turns a bound for the prepared rows, which may have been rounded, into one for the rows as they were given.
    /// </summary>
    public virtual double BeforePreparing(double bound, double weight) => bound;
}
