namespace ClusterMcd.Optimization.Descent;

/// <summary>The largest α = 2⁻ᵏ with f(x + αh) − f(x) ≤ σαφ. It applies to b = 0 only; other lines are minimized.</summary>
internal sealed class ArmijoRule : IStepRule
{
    private const double Sigma = 0.1;
    private const double Shortest = 1e-20;
    private readonly LineMinimization inactive = new();

    public LineStep Choose(IDescentProblem problem, int vertex, Direction direction, double maxLength)
    {
        if (direction.Offset > 0) return inactive.Choose(problem, vertex, direction, maxLength);

        for (double length = Math.Min(1, maxLength); length > Shortest; length /= 2)
        {
            double change = problem.ChangeAlong(vertex, length);
            if (change <= Sigma * length * direction.Price) return new(length, change);
        }

        return default;
    }
}
