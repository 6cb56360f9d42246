using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>
/// Moves points into a set. Under unlike units the rows of the constraints are nearly parallel in the Euclidean norm, and a
/// solver may miss the set or take it for empty. So its answers are checked row by row, and mended in units that suit the rows.
/// </summary>
internal static class Projection
{
    /// <summary>The violation, as a share of the set's tolerance, that rounding a point of the boundary explains.</summary>
    public const double Snug = 0.02;

    /// <summary>Each round removes the rounding error of the move before it.</summary>
    private const int EuclideanRounds = 3;

    /// <summary>A variable that ends nearer to 0 than this share of a move's length is rounding error.</summary>
    private const double Cancelled = 1e-12;

    /// <summary>
    /// The shares of their tolerance by which the constraints are widened, round by round. Rounding can leave redundant rows
    /// with no common point, or sets that touch with a gap.
    /// </summary>
    private static readonly double[] Widenings = [0, 0, 0.01, 0.01, 0.1, 0.1, 0.5, 0.5];

    /// <summary>The point of the set that is nearest to x, or null if the set is empty.</summary>
    public static double[]? Nearest(ConvexSet set, double[] x)
    {
        // Where one ball alone is in the way, its own nearest point is exact. The solver loses a ball that is tiny and far away.
        foreach (Ball ball in set.Balls)
        {
            double[] offset = Dense.Step(x, -1, ball.Center);
            double distance = Dense.Norm(offset);
            double[] onBall = Dense.Step(ball.Center, ball.Radius / distance, offset);
            if (distance > ball.Radius && set.Violation(onBall) <= Snug)
                return onBall;
        }

        var euclidean = InnerProduct.Scalar(1, x.Length);
        for (int round = 0; round < EuclideanRounds && !(set.Violation(x) <= Snug); round++)
        {
            if (Move(set, x, euclidean, 0, default) is not { } nearer)
                break;
            x = nearer;
        }

        return Restore(set, x, Snug, default);
    }

    /// <summary>A point of the set that is near x in the set's own units, or null if none is found in time.</summary>
    /// <param name="set">The set.</param>
    /// <param name="x">The point to move.</param>
    /// <param name="aim">The violation at which to stop. If that is out of reach, any point that the set holds will do.</param>
    /// <param name="deadline">When to give up.</param>
    public static double[]? Restore(ConvexSet set, double[] x, double aim, Deadline deadline)
    {
        double[]? held = null;
        for (int round = 0; ; round++)
        {
            double violation = set.Violation(x);
            if (violation <= 1)
                held = x;
            if (violation <= aim || round == Widenings.Length || (held is not null && Widenings[round] > aim))
                return held;
            x = Move(set, x, set.BalancedProduct, Widenings[round], deadline) ?? x;
            if (deadline.Passed)
                return null;
        }
    }

    private static double[]? Move(ConvexSet set, double[] x, InnerProduct product, double widening, Deadline deadline)
    {
        double[] zero = new double[x.Length];
        var flat = new SingleMaximum(x.Length, _ => new(0, zero));
        double[]? h = set.IsBox ? zero : PppSubproblem.Minimize(flat, product, zero, set.Shift(x, widening), deadline);
        if (h is null || !Array.TrueForAll(h, double.IsFinite))
            return null;

        double[] point = Dense.Step(x, 1, h);
        set.Clamp(point);
        if (set.Holds(point))
            return point;

        // A row such as 2z = 0 has no size of its own, so only z = 0 itself meets it.
        double[] units = product.FromEuclidean([.. x.Select(_ => 1.0)]);
        double noise = Cancelled * Dense.LargestMagnitude([.. h.Zip(units, (move, unit) => move / unit)]);
        for (int i = 0; i < point.Length; i++)
            point[i] = h[i] != 0 && Math.Abs(point[i]) <= noise * units[i] ? 0 : point[i];
        set.Clamp(point);
        return point;
    }
}
