namespace ClusterMcd.Optimization.Subproblems;

/// <summary>The primal regularization's subproblem: minimize ψ(h) = max (a + ⟨v, h⟩) over the steps within a box.</summary>
internal static class PrimalSubproblem
{
    private const int MostRounds = 50;

    /// <summary>Proximal point rounds with a shrinking weight. On a linear program they end after finitely many.</summary>
    public static SubproblemSolution Solve(
        ISupportOracle oracle,
        double radius,
        ConvexSet? steps,
        SolverSettings settings = default
    )
    {
        double[] corner = [.. Enumerable.Repeat(radius, oracle.Dimension)];
        ConvexSet box = ConvexSet.Box(Dense.Scale(-1, corner), corner);
        ConvexSet allowed = steps is null ? box : box.Intersect(steps);

        var model = new SingleMaximum(oracle);
        double[] h = new double[oracle.Dimension];
        Vertex first = oracle.Support(1, h);
        double value = first.Offset;
        double weight = Dense.Norm(first.Slope) / radius;
        for (int round = 0; round < MostRounds && weight > 0 && !settings.Deadline.Passed; round++)
        {
            if (round < 6)
                weight /= 10;
            var product = InnerProduct.Scalar(weight, h.Length);
            double[] tilt = Dense.Scale(-weight, h);
            double[] next = PppSubproblem.Find(model, product, tilt, allowed, settings with { IsFeasible = true })!.Step;
            double nextValue = oracle.Support(1, next).At(next);
            if (!(nextValue < value - Math.Max(1e-12, settings.Gap) * Math.Abs(value)))
                break;
            h = next;
            value = nextValue;
        }

        return new(h, value, Dense.Dot(h, h));
    }
}
