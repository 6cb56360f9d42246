using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>A subproblem's minimizer h, its value, and the squared norm that measures stationarity.</summary>
internal sealed record SubproblemSolution(double[] Step, double Price, double NormSquared)
{
    /// <summary>The pieces and constraints that hold the step, with their multipliers.</summary>
    public IReadOnlyList<Weighted> Multipliers { get; init; } = [];

    /// <summary>A lower bound on the subproblem's value. It is the price, unless the solver stopped early.</summary>
    public double Bound { get; init; } = Price;
}

/// <summary>QR-MCD's subproblem: minimize φ(h) = max (a + ⟨v, h⟩) + ½⟨h, h⟩ over a set of steps.</summary>
internal static class PppSubproblem
{
    private const int MostMultiplierTrials = 200;

    public static SubproblemSolution Solve(ISupportOracle oracle, InnerProduct product, ConvexSet? steps = null) =>
        Solve(new SingleMaximum(oracle), product, steps, default);

    public static SubproblemSolution Solve(ISumOfMaxima model, InnerProduct product, ConvexSet? steps, SolverSettings settings)
    {
        // The solver fails only through rounding here, since h = 0 is always feasible.
        double[] zero = new double[model.Dimension];
        Minimum? found = Minimize(model, product, zero, steps?.HalfSpaces() ?? [], steps?.Balls ?? [], settings);
        double[] h = found?.Step ?? zero;
        double normSquared = product.NormSquared(h);
        double[] values = new double[model.Terms];
        model.Evaluate(h, values);
        double price = values.Sum() + normSquared / 2;
        return new(h, price, normSquared)
        {
            Multipliers = [.. found?.Corral.Members ?? []],
            Bound = found is null || steps is { Balls.Length: > 0 } ? price : found.Corral.Bound,
        };
    }

    /// <summary>The minimizer of φ(h) + ⟨tilt, h⟩, or null when the set is empty.</summary>
    public static double[]? Minimize(ISumOfMaxima model, InnerProduct product, double[] tilt, ConvexSet? steps, Deadline deadline) =>
        Minimize(model, product, tilt, steps?.HalfSpaces() ?? [], steps?.Balls ?? [], new(Deadline: deadline))?.Step;

    private static Minimum? Minimize(
        ISumOfMaxima model,
        InnerProduct product,
        double[] tilt,
        Piece[] halfSpaces,
        Ball[] balls,
        SolverSettings settings
    )
    {
        if (balls.Length == 0)
        {
            var solver = new ActiveSetSolver(model, product, tilt, halfSpaces, settings);
            return solver.Solve() is { } h ? new(h, solver.Corral) : null;
        }

        // The first ball enters through its multiplier η, as the penalty ½η‖h − center‖². The search for η needs exact steps.
        Ball ball = balls[0];
        SolverSettings exact = settings with { Gap = 0, Negligible = 0 };
        double unit = product.NormSquared([.. tilt.Select(_ => 1.0)]) / tilt.Length;
        return WithinBall(ball, settings.Deadline, eta =>
            Minimize(model, product.Changed(1, unit * eta), Dense.Step(tilt, -unit * eta, ball.Center), halfSpaces, balls[1..], exact)
        );
    }

    /// <summary>The distance to the center falls as η grows, so bisection finds the smallest η that keeps h inside.</summary>
    private static Minimum? WithinBall(Ball ball, Deadline deadline, Func<double, Minimum?> solve)
    {
        Minimum? inside = solve(0);
        if (inside is null || ball.Excess(inside.Step) <= 0)
            return inside;

        double low = 0;
        double high = 1;
        while ((inside = solve(high)) is not null && ball.Excess(inside.Step) > 0)
        {
            // Sets that only touch have no finite multiplier.
            if (high > 1e60 || deadline.Passed)
                return ball.Excess(inside.Step) <= 1e-9 * (ball.Radius + Dense.Norm(ball.Center)) ? inside : null;
            low = high;
            high = 16 * high;
        }

        for (int trial = 0; inside is not null && trial < MostMultiplierTrials && high - low > 1e-15 * high; trial++)
        {
            if (deadline.Passed)
                break;
            double middle = (low + high) / 2;
            if (solve(middle) is { } h && ball.Excess(h.Step) <= 0)
            {
                inside = h;
                high = middle;
            }
            else
                low = middle;
        }

        return inside;
    }

    private sealed record Minimum(double[] Step, Corral Corral);
}
