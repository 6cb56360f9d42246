using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Optimization.Descent;
using Vector = System.Runtime.Intrinsics.Vector256<double>;
using Vectors = System.Runtime.Intrinsics.Vector256;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// A cost that is convex in the center and never above the objective's, for four rows at once. On the sphere it takes the first
/// three terms of the series of the squared arc in the squared chord, all of whose terms are positive.
/// </summary>
internal readonly struct CostShape(ConvexCost convex)
{
    /// <summary>A smaller measure has lost digits to underflow.</summary>
    private const double Tiny = 1e-280;

    private readonly bool isManhattan = convex.Metric == Metric.Manhattan;
    private readonly bool isRoot = convex.IsRoot;
    private readonly double curvature = 1 / (convex.Radius * convex.Radius);

    /// <summary>The cost exceeds its tangent plane by at least this times the squared step.</summary>
    public double Convexity => isManhattan || isRoot ? 0 : 1;

    /// <summary>The cost grows as this power of the distance.</summary>
    public double Degree => 1 + Convexity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Term(Vector offset) => isManhattan ? Vectors.Abs(offset) : offset * offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Term(double offset) => isManhattan ? Math.Abs(offset) : offset * offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Cost(Vector measure)
    {
        if (curvature > 0)
            measure *= Vector.One + measure * (Vectors.Create(curvature / 12) + measure * (curvature * curvature / 90));
        measure &= Vectors.GreaterThan(measure, Vectors.Create(Tiny));
        return isRoot ? Vectors.Sqrt(measure) : measure;
    }

    /// <summary>No measure above this has a lower cost.</summary>
    public double MeasureAt(double cost) => isRoot ? cost * cost : cost;

    /// <summary>The gradient in a column is this times the <see cref="Direction"/> there. At a kink it is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Slope(Vector measure, Vector cost)
    {
        Vector slope = isManhattan
            ? Vector.One
            : Vectors.Create(2.0) + measure * (Vectors.Create(curvature / 3) + measure * (curvature * curvature / 15));
        return (isRoot ? slope / (2 * cost) : slope) & Vectors.GreaterThan(cost, Vector.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Direction(Vector offset) =>
        isManhattan ? Vectors.CopySign(Vector.One, offset) & ~Vectors.Equals(offset, Vector.Zero) : offset;

    /// <summary>The curvature of a parabola that stands in for the cost, as in Weiszfeld's step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector Stiffness(Vector slope, Vector multiplier) =>
        isManhattan ? 4 * slope / Vectors.MaxNative(multiplier, Vectors.Create(Tiny)) : slope;
}
