namespace ClusterMcd.Optimization.Subproblems;

/// <summary>A subproblem's minimizer h, its value, and the squared norm that measures stationarity.</summary>
internal sealed record SubproblemSolution(double[] Step, double Price, double NormSquared);

/// <summary>QR-MCD's subproblem: minimize φ(h) = max (a + ⟨v, h⟩) + ½⟨h, h⟩ over a set of steps.</summary>
internal static class PppSubproblem
{
    private const int MostMultiplierTrials = 200;

    public static SubproblemSolution Solve(ISupportOracle oracle, InnerProduct product, ConvexSet? steps = null)
    {
        // The solver fails only through rounding here, since h = 0 is always feasible.
        double[] zero = new double[oracle.Dimension];
        double[] h = Minimize(oracle, product, zero, steps) ?? zero;
        double normSquared = product.NormSquared(h);
        return new(h, oracle.Support(1, h).At(h) + normSquared / 2, normSquared);
    }

    /// <summary>The minimizer of φ(h) + ⟨tilt, h⟩, or null when the set is empty.</summary>
    public static double[]? Minimize(ISupportOracle oracle, InnerProduct product, double[] tilt, ConvexSet? steps) =>
        Minimize(oracle, product, tilt, steps?.HalfSpaces() ?? [], steps?.Balls ?? []);

    private static double[]? Minimize(
        ISupportOracle oracle,
        InnerProduct product,
        double[] tilt,
        Vertex[] halfSpaces,
        Ball[] balls
    )
    {
        if (balls.Length > 0)
        {
            // The first ball enters through its multiplier η, as the penalty ½η‖h − center‖².
            Ball ball = balls[0];
            return WithinBall(ball, eta =>
                Minimize(oracle, product.Plus(eta), Dense.Step(tilt, -eta, ball.Center), halfSpaces, balls[1..])
            );
        }

        Vertex Support(double[] y)
        {
            Vertex vertex = oracle.Support(1, product.FromEuclidean(y));
            return product.ToEuclidean(new(vertex.Offset, Dense.Step(vertex.Slope, 1, tilt)));
        }

        double[]? solution = ActiveSetSolver.Solve(oracle.Dimension, Support, Array.ConvertAll(halfSpaces, product.ToEuclidean));
        return solution is null ? null : product.FromEuclidean(solution);
    }

    /// <summary>The distance to the center falls as η grows, so bisection finds the smallest η that keeps h inside.</summary>
    private static double[]? WithinBall(Ball ball, Func<double, double[]?> solve)
    {
        double[]? inside = solve(0);
        if (inside is null || ball.Excess(inside) <= 0)
            return inside;

        double low = 0;
        double high = 1;
        while ((inside = solve(high)) is not null && ball.Excess(inside) > 0)
        {
            // Sets that only touch have no finite multiplier.
            if (high > 1e30)
                return ball.Excess(inside) <= 1e-9 * (ball.Radius + Dense.Norm(ball.Center)) ? inside : null;
            low = high;
            high = 16 * high;
        }

        for (int trial = 0; inside is not null && trial < MostMultiplierTrials && high - low > 1e-15 * high; trial++)
        {
            double middle = (low + high) / 2;
            if (solve(middle) is { } h && ball.Excess(h) <= 0)
            {
                inside = h;
                high = middle;
            }
            else
                low = middle;
        }

        return inside;
    }
}
