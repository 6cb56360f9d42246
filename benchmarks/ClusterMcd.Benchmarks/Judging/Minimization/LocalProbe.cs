namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>
/// Looks for descent from a point. Each active branch is convex and touches f there from above, so any point of the set at which
/// a branch is lower, however far away, proves that f falls at once in that direction.
/// </summary>
internal static class LocalProbe
{
    private const int RandomDirections = 30;

    private static readonly double[] Lengths = [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5];

    /// <summary>The most by which an active branch falls. For a convex problem it is the distance to the planted value.</summary>
    public static double Gain(PlantedProblem problem, double[] x)
    {
        List<double[]> points = [problem.Optimum];
        if (!problem.Summands.TrueForAll(summand => summand.IsConvex))
        {
            // A probe must not gain by leaving the set farther than x or rounding does. Along a ball that touches another
            // set, even that much would open a long way, so a ball allows nothing.
            double allowed = Math.Max(Feasibility.Violation(problem, x), 1e-15);
            points.AddRange(
                from direction in Directions(problem, x)
                from length in Lengths
                let point = Vectors.Step(x, length, direction)
                where Feasibility.Violation(problem, point) <= allowed
                where problem.Balls.TrueForAll(ball => Vectors.Length(Vectors.Step(point, -1, ball.Center)) <= ball.Radius)
                select point
            );
        }

        Summand[][] pieces = [.. problem.Summands.Select(summand => summand.ActivePieces(x).ToArray())];
        return problem.At(x) - points.Min(point => pieces.Sum(active => active.Min(piece => piece.At(point))));
    }

    /// <summary>The way to the planted optimum, and axes and random directions that keep the equalities.</summary>
    private static IEnumerable<double[]> Directions(PlantedProblem problem, double[] x)
    {
        yield return Vectors.Step(problem.Optimum, -1, x);
        List<double[]> normals = [];
        foreach (Form equality in problem.Equalities)
        {
            double[] row = Vectors.Times(equality.Row, problem.Units);
            double[] rest = Without(normals, row);
            if (Vectors.Length(rest) > 1e-9 * Vectors.Length(row))
                normals.Add(Vectors.Scale(1 / Vectors.Length(rest), rest));
        }

        var random = new Random(0);
        for (int i = 0; i < x.Length + RandomDirections; i++)
        {
            double[] natural = i < x.Length ? Vectors.Axis(x.Length, i) : [.. x.Select(_ => random.NextDouble() - 0.5)];
            double[] direction = Vectors.Times(Without(normals, natural), problem.Units);
            yield return direction;
            yield return Vectors.Scale(-1, direction);
        }
    }

    /// <summary>What is left of a vector without its parts along orthonormal ones.</summary>
    private static double[] Without(List<double[]> normals, double[] vector) =>
        normals.Aggregate(vector, (rest, normal) => Vectors.Step(rest, -Vectors.Dot(rest, normal), normal));
}
