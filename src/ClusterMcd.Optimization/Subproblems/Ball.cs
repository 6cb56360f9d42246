namespace ClusterMcd.Optimization.Subproblems;

internal sealed record Ball(double[] Center, double Radius)
{
    /// <summary>How far a point lies outside; negative inside.</summary>
    public double Excess(ReadOnlySpan<double> point) => Dense.Norm(Dense.Step(point, -1, Center)) - Radius;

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
