namespace ClusterMcd.Optimization.Calculus;

/// <summary>The tangent u ↦ height + ⟨slope, u − anchor⟩ of a convex function. It lies below that function everywhere.</summary>
internal sealed record Cut(double[] Anchor, double Height, double[] Slope)
{
    private const int MostRetreats = 60;

    /// <summary>The tangent at u + step, or nearer to u if the function is not finite there.</summary>
    public static Cut At(SmoothRule rule, double[] u, ReadOnlySpan<double> step)
    {
        for (int retreat = 0; ; retreat++)
        {
            double[] anchor = Dense.Step(u, retreat == MostRetreats ? 0 : Math.ScaleB(1, -retreat), step);
            double height = rule.Value(anchor);
            if (!double.IsFinite(height) && retreat < MostRetreats)
                continue;
            double[] slope = new double[u.Length];
            rule.Gradient(anchor, slope);
            if (slope.All(double.IsFinite) || retreat == MostRetreats)
                return new(anchor, height, slope);
        }
    }

    /// <summary>The tangent a share of u's size away in a direction.</summary>
    public static Cut Toward(SmoothRule rule, double[] u, ReadOnlySpan<double> direction, double share)
    {
        double size = Dense.LargestMagnitude(u) is > 0 and double largest ? largest : 1;
        double length = Dense.LargestMagnitude(direction);
        return At(rule, u, Dense.Scale(length > 0 ? share * size / length : 0, direction));
    }

    /// <summary>The tangent of the Euclidean norm in a direction.</summary>
    public static Cut OfNorm(double[] direction)
    {
        double length = Dense.Norm(direction);
        return new(new double[direction.Length], 0, length > 0 ? Dense.Scale(1 / length, direction) : direction);
    }

    /// <summary>How far the tangent lies below the function's value at u: Example 4's −a.</summary>
    public double Depth(double[] u, double value) => Math.Max(0, value - Height - Dense.Dot(Slope, Dense.Step(u, -1, Anchor)));
}
