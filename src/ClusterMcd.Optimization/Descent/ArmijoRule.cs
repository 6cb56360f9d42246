namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// The largest α = 2⁻ᵏ with f(x + αh) − f(x) ≤ σαφ. It applies to b = 0 only. Other lines are minimized, as is one where it finds
/// no step.
/// </summary>
internal sealed class ArmijoRule(LineMinimization minimization) : IStepRule
{
    private const double Sigma = 0.1;
    private const double Shortest = 1e-20;

    public LineStep Choose(IVertexFamily family, int vertex, Direction direction, double maxLength)
    {
        if (direction.Offset > 0)
            return minimization.Choose(family, vertex, direction, maxLength);

        for (double length = Math.Min(1, maxLength); length > Shortest; length /= 2)
        {
            double change = family.ChangeAlong(vertex, length);
            if (change < 0 && change <= Sigma * length * direction.ModelValue)
                return new(length, change);
        }

        return minimization.Choose(family, vertex, direction, maxLength);
    }
}
