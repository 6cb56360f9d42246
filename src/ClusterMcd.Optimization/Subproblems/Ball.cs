namespace ClusterMcd.Optimization.Subproblems;

internal sealed record Ball(double[] Center, double Radius)
{
    /// <summary>How far a point lies outside; negative inside.</summary>
    public double Excess(ReadOnlySpan<double> point) => Dense.Norm(Dense.Step(point, -1, Center)) - Radius;

    /// <summary>The unit vector from the center toward a point, or 0 at the center.</summary>
    public double[] Normal(ReadOnlySpan<double> point)
    {
        double[] outward = Dense.Step(point, -1, Center);
        double distance = Dense.Norm(outward);
        return distance > 0 ? Dense.Scale(1 / distance, outward) : outward;
    }

    /// <summary>The size that sets the rounding error of <see cref="Excess"/>. The point counts along the normal.</summary>
    public double Size(ReadOnlySpan<double> point) => Radius + Dense.AbsoluteDot(Normal(point), point);

    /// <summary>The largest α that keeps point + α · direction inside.</summary>
    public double Reach(ReadOnlySpan<double> point, ReadOnlySpan<double> direction)
    {
        double[] offset = Dense.Step(point, -1, Center);
        double speed = Dense.Dot(direction, direction);
        double outward = Dense.Dot(offset, direction);
        double room = Math.Max(0, Radius * Radius - Dense.Dot(offset, offset));
        return speed == 0 ? double.PositiveInfinity : (Math.Sqrt(outward * outward + speed * room) - outward) / speed;
    }
}
