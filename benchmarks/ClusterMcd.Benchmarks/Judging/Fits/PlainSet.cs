using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>A convex set whose nearest point has a formula, so that the judge needs no solver for it.</summary>
internal abstract record PlainSet
{
    public abstract double[] Project(double[] point);

    public abstract ConvexSet ToConvexSet();

    /// <summary>
    /// The length within which the set's edge near a point is blurred. The library meets it to 1e-13 of the sizes.
    /// </summary>
    public abstract double Resolution(double[] point);

    /// <summary>The same for an edge with this normal. Only the columns along the normal count.</summary>
    protected static double ResolutionAlong(double[] normal, double[] point) =>
        3e-13 * Points.Unit(normal).Zip(point, (entry, value) => Math.Abs(entry * value)).Sum();
}

internal sealed record PlainBox(double[] Lower, double[] Upper) : PlainSet
{
    public override double[] Project(double[] point) => [.. point.Select((value, i) => Math.Clamp(value, Lower[i], Upper[i]))];

    public override ConvexSet ToConvexSet() => ConvexSet.Box(Lower, Upper);

    public override double Resolution(double[] point) => 0;
}

internal sealed record PlainBall(double[] Middle, double Radius) : PlainSet
{
    public override double[] Project(double[] point)
    {
        double distance = Points.Distance(point, Middle);
        return distance <= Radius ? point : Points.Between(Middle, point, Radius / distance);
    }

    public override ConvexSet ToConvexSet() => ConvexSet.Ball(Middle, Radius);

    public override double Resolution(double[] point) => ResolutionAlong(Points.Add(point, -1, Middle), point) + 3e-13 * Radius;
}

/// <summary>The points x with ⟨normal, x⟩ ≤ limit.</summary>
internal sealed record PlainHalfSpace(double[] Normal, double Limit) : PlainSet
{
    public override double[] Project(double[] point)
    {
        double excess = Points.Dot(Normal, point) - Limit;
        return excess <= 0 ? point : Points.Add(point, -excess / Points.Dot(Normal, Normal), Normal);
    }

    public override double Resolution(double[] point) => ResolutionAlong(Normal, point);

    public override ConvexSet ToConvexSet()
    {
        double[,] matrix = new double[1, Normal.Length];
        for (int column = 0; column < Normal.Length; column++)
            matrix[0, column] = Normal[column];
        return ConvexSet.Inequalities(matrix, [Limit]);
    }
}
