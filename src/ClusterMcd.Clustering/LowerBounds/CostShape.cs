using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using Vector = System.Runtime.Intrinsics.Vector256<double>;
using Vectors = System.Runtime.Intrinsics.Vector256;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// A cost that is convex in the center and never above the objective's, for four rows at once. On the sphere it takes the first
/// three terms of the series of the squared arc in the squared chord, all of whose terms are positive.
/// </summary>
internal readonly struct CostShape(ConvexCost convex)
{
    /// <summary>The smallest measure that counts. A smaller one has lost digits to underflow, and is taken as 0.</summary>
    private const double Tiny = 1e-280;

    private readonly bool isManhattan = convex.Metric == Metric.Manhattan;
    private readonly bool isRoot = convex.IsRoot;
    private readonly double curvature = 1 / (convex.Radius * convex.Radius);

    /// <summary>The factor on the squared step by which the cost at least exceeds its tangent plane.</summary>
    public double Convexity => isManhattan || isRoot ? 0 : 1;

    /// <summary>The power of the distance as which the cost grows.</summary>
    public double Degree => 1 + Convexity;

    /// <summary>Returns what an offset in one column adds to the measure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Term(Vector offset) => isManhattan ? Vectors.Abs(offset) : offset * offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Term(double offset) => isManhattan ? Math.Abs(offset) : offset * offset;

    /// <summary>Turns measures into costs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Cost(Vector measure)
    {
        if (curvature > 0)
            measure *= Vector.One + measure * (Vectors.Create(curvature / 12) + measure * (curvature * curvature / 90));
        measure &= Vectors.GreaterThan(measure, Vectors.Create(Tiny));
        return isRoot ? Vectors.Sqrt(measure) : measure;
    }

    /// <summary>Returns the measure at which a cost is reached. No larger measure has a lower cost.</summary>
    public double MeasureAt(double cost) => isRoot ? cost * cost : cost;

    /// <summary>
    /// Returns the factor that turns the <see cref="Direction"/> in a column into the gradient there. At a kink it is 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Slope(Vector measure, Vector cost)
    {
        Vector slope = isManhattan
            ? Vector.One
            : Vectors.Create(2.0) + measure * (Vectors.Create(curvature / 3) + measure * (curvature * curvature / 15));
        return (isRoot ? slope / (2 * cost) : slope) & Vectors.GreaterThan(cost, Vector.Zero);
    }

    /// <summary>
    /// Returns the gradient in one column, up to the factor <see cref="Slope"/>: the offset itself, or for Manhattan distances
    /// its sign.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Direction(Vector offset) =>
        isManhattan ? Vectors.CopySign(Vector.One, offset) & ~Vectors.Equals(offset, Vector.Zero) : offset;

    /// <summary>Returns the curvature of a parabola that stands in for the cost, as in Weiszfeld's step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Stiffness(Vector slope, Vector multiplier) =>
        isManhattan ? 4 * slope / Vectors.MaxNative(multiplier, Vectors.Create(Tiny)) : slope;
}
