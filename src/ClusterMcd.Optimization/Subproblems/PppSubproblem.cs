using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>A subproblem's minimizer h, its value, and the squared norm that measures stationarity.</summary>
internal sealed record SubproblemSolution(double[] Step, double ModelValue, double NormSquared)
{
    /// <summary>The pieces and constraints that hold the step, with their multipliers.</summary>
    public IReadOnlyList<Weighted> Multipliers { get; init; } = [];

    /// <summary>A lower bound on the subproblem's value. It is the model value, unless the solver stopped early.</summary>
    public double Bound { get; init; } = ModelValue;

    /// <summary>Whether the solver used up its rounds, so that a step of no use proves nothing.</summary>
    public bool IsCutShort { get; init; }
}

/// <summary>QR-MCD's subproblem: minimize φ(h) = max (a + ⟨v, h⟩) + ½⟨h, h⟩ over a set of steps.</summary>
internal static class PppSubproblem
{
    public static SubproblemSolution Solve(ISupportOracle oracle, InnerProduct product, ConvexSet? steps = null) =>
        Solve(new SingleMaximum(oracle), product, steps, default);

    public static SubproblemSolution Solve(ISumOfMaxima model, InnerProduct product, ConvexSet? steps, SolverSettings settings)
    {
        double[] zero = new double[model.Dimension];
        Minimum found = Find(model, product, zero, steps, settings with { IsFeasible = true })!;
        double[] h = found.Step;
        double normSquared = product.NormSquared(h);
        double[] values = new double[model.Terms];
        model.Evaluate(h, values);
        double modelValue = values.Sum() + normSquared / 2;
        return new(h, modelValue, normSquared)
        {
            Multipliers = found.Multipliers,
            Bound = found.Bound,
            IsCutShort = found.IsCutShort,
        };
    }

    /// <summary>The minimizer of φ(h) + ⟨tilt, h⟩, or null when the half-spaces contradict each other.</summary>
    public static double[]? Minimize(ISumOfMaxima model, InnerProduct product, double[] tilt, ConvexSet? steps, Deadline deadline) =>
        Find(model, product, tilt, steps, new(Deadline: deadline))?.Step;

    /// <summary>The same with its multipliers, from a given start and to a given accuracy.</summary>
    public static Minimum? Find(
        ISumOfMaxima model,
        InnerProduct product,
        double[] tilt,
        ConvexSet? steps,
        SolverSettings settings
    )
    {
        Piece[] halfSpaces = steps?.HalfSpaces() ?? [];
        return steps is { Balls.Length: > 0 }
            ? new BallSearch(model, product, tilt, halfSpaces, steps.Balls, settings).Solve()
            : new ActiveSetSolver(model, product, tilt, halfSpaces, settings).Solve();
    }
}
