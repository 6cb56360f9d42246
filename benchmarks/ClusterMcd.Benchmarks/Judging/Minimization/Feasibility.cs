namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>Checks each constraint in its own units, so that a large row or variable excuses no other.</summary>
internal static class Feasibility
{
    /// <summary>The largest excess over a constraint, as a share of the numbers that it adds up. A box allows none.</summary>
    public static double Violation(PlantedProblem problem, double[] x)
    {
        if (x.Where((value, i) => !(value >= problem.Lower[i] && value <= problem.Upper[i])).Any())
            return double.PositiveInfinity;

        // A variable at 0 may still carry the rounding error of its unit.
        double[] sizes = [.. x.Zip(problem.Units, (value, unit) => Math.Max(Math.Abs(value), unit))];
        IEnumerable<double> violations =
        [
            0,
            .. problem.Equalities.Select(form => Math.Abs(form.At(x)) / form.Size(sizes)),
            .. problem.Inequalities.Select(form => form.At(x) / form.Size(sizes)),
            .. problem.Balls.Select(ball => BallViolation(ball.Center, ball.Radius, x)),
        ];
        return violations.Max();
    }

    private static double BallViolation(double[] center, double radius, double[] x)
    {
        double[] outward = Vectors.Step(x, -1, center);
        double distance = Vectors.Length(outward);
        return distance <= radius ? 0 : (distance - radius) / new Form(Vectors.Scale(1 / distance, outward), radius).Size(x);
    }
}
