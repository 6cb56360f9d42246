using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization;

/// <summary>An immutable closed convex set: an intersection of a box, half-spaces, hyperplanes and balls.</summary>
public sealed class ConvexSet
{
    private const double Rounding = 1e-13;

    // Each means offset + ⟨slope, x⟩ ≤ 0. An equality is two of them.
    private readonly Vertex[] inequalities;

    private ConvexSet(double[] lower, double[] upper, Vertex[] inequalities, Ball[] balls)
    {
        Lower = lower;
        Upper = upper;
        this.inequalities = inequalities;
        Balls = balls;
    }

    /// <summary>The length of the set's points.</summary>
    public int Dimension => Lower.Length;

    internal double[] Lower { get; }

    internal double[] Upper { get; }

    internal Ball[] Balls { get; }

    internal bool IsBox => inequalities.Length == 0 && Balls.Length == 0;

    /// <summary>The inner product in which the rows have coefficients of like size, whatever the variables' units.</summary>
    internal InnerProduct BalancedProduct => field ??= new DiagonalProduct([.. ColumnSizes.Select(size => size * size)]);

    private double[] ColumnSizes =>
        field ??= Equilibration.ColumnSizes(inequalities.Select(side => Sparse.Of(side.Slope)), Dimension);

    /// <summary>lower ≤ x ≤ upper. Bounds may be infinite.</summary>
    public static ConvexSet Box(IReadOnlyList<double> lower, IReadOnlyList<double> upper)
    {
        Require.Length(upper.Count, lower.Count, nameof(upper));
        for (int i = 0; i < lower.Count; i++)
        {
            if (!(lower[i] <= upper[i]) || lower[i] == double.PositiveInfinity || upper[i] == double.NegativeInfinity)
                throw new ArgumentException(
                    FormattableString.Invariant($"The box is empty: coordinate {i} has the bounds {lower[i]} and {upper[i]}.")
                );
        }

        return new([.. lower], [.. upper], [], []);
    }

    /// <summary>‖x − center‖ ≤ radius, in the Euclidean norm.</summary>
    public static ConvexSet Ball(IReadOnlyList<double> center, double radius)
    {
        Require.Finite([.. center], nameof(center));
        Require.That(radius >= 0 && double.IsFinite(radius), nameof(radius), radius, "finite and at least 0");
        return radius == 0 ? Box(center, center) : Unboxed(center.Count, [], [new([.. center], radius)]);
    }

    /// <summary>Ax ≤ b.</summary>
    public static ConvexSet Inequalities(double[,] a, IReadOnlyList<double> b) => Unboxed(a.GetLength(1), Rows(a, b, 1), []);

    /// <summary>Ax = b.</summary>
    public static ConvexSet Equalities(double[,] a, IReadOnlyList<double> b) =>
        Unboxed(a.GetLength(1), [.. Rows(a, b, 1), .. Rows(a, b, -1)], []);

    /// <summary>The points in both sets. An empty result is an error when it is first projected on or minimized over.</summary>
    public ConvexSet Intersect(ConvexSet other)
    {
        Require.Length(other.Dimension, Dimension, "A point of the other set");
        ConvexSet box = Box([.. Lower.Zip(other.Lower, Math.Max)], [.. Upper.Zip(other.Upper, Math.Min)]);
        return new(box.Lower, box.Upper, [.. inequalities, .. other.inequalities], [.. Balls, .. other.Balls]);
    }

    /// <summary>Whether the point lies in the set, up to the rounding error of each constraint's own terms.</summary>
    public bool Contains(IReadOnlyList<double> point)
    {
        Require.Length(point.Count, Dimension, "The point");
        return Holds([.. point]);
    }

    /// <summary>The nearest point of the set.</summary>
    /// <exception cref="ArgumentException">The set is empty.</exception>
    public double[] Project(IReadOnlyList<double> point)
    {
        double[] x = [.. point];
        Require.Finite(x, nameof(point));
        if (Contains(x))
            return x;
        return Projection.Nearest(this, x)
            ?? throw new ArgumentException("The constraints contradict each other: the set is empty.");
    }

    internal bool Holds(ReadOnlySpan<double> x) => Violation(x) <= 1;

    /// <summary>The largest excess over a constraint, as a multiple of its tolerance. The box has no tolerance.</summary>
    internal double Violation(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!(x[i] >= Lower[i] && x[i] <= Upper[i]))
                return double.PositiveInfinity;
        }

        double share = 0;
        foreach (Vertex inequality in inequalities)
        {
            double excess = inequality.At(x);
            if (excess > 0)
                share = Math.Max(share, excess / Size(inequality, x));
        }

        foreach (Ball ball in Balls)
        {
            double excess = ball.Excess(x);
            if (excess > 0)
                share = Math.Max(share, excess / ball.Size(x));
        }

        return share / Rounding;
    }

    /// <summary>
    /// Whether a step leads no farther outside than x is. It goes by the step itself and counts no room that rounding could have
    /// made, since a descent would use that up in countless tiny steps.
    /// </summary>
    internal bool Allows(double[] x, double[] h)
    {
        bool Keeps(Vertex side) => Dense.Dot(side.Slope, h) <= Room(side.At(x), Size(side, x));
        bool Stays(Ball ball) =>
            Dense.Dot(ball.Normal(x), h) + Dense.Dot(h, h) / (2 * ball.Radius) <= Room(ball.Excess(x), ball.Size(x));
        return Holds(Dense.Step(x, 1, h)) && inequalities.All(Keeps) && Balls.All(Stays);
    }

    /// <summary>
    /// About how much a function can gain by crossing the constraints that are tight at x, by no more than their rounding error.
    /// </summary>
    /// <param name="x">A point of the set.</param>
    /// <param name="sensitivities">How strongly the function depends on each variable.</param>
    internal double GainWithinRounding(double[] x, double[] sensitivities)
    {
        double Gain(double[] normal, double excess, double size)
        {
            if (Room(excess, size) > 0)
                return 0;

            // A constraint's multiplier is about the cost of meeting it with the cheapest variable.
            IEnumerable<double> costs = sensitivities.Zip(normal, (slope, entry) => slope / Math.Abs(entry));
            return Dense.Roundoff * size * costs.Where(double.IsNormal).DefaultIfEmpty(0).Min();
        }

        return inequalities.Sum(side => Gain(side.Slope, side.At(x), Size(side, x)))
            + Balls.Sum(ball => Gain(ball.Normal(x), ball.Excess(x), ball.Size(x)));
    }

    /// <summary>How far rounding blurs the edges of the constraints that are tight at x, as a distance.</summary>
    internal double EdgeRounding(double[] x)
    {
        static double Blur(double excess, double size) => Room(excess, size) > 0 ? 0 : Rounding * size / 100;

        return inequalities.Sum(side => Blur(side.At(x), Size(side, x)) / Dense.Norm(side.Slope))
            + Balls.Sum(ball => Blur(ball.Excess(x), ball.Size(x)));
    }

    /// <summary>
    /// Sensitivities that are raised, for the variables that rows tie together, to the proportions of those rows.
    /// </summary>
    internal double[] InProportion(double[] sensitivities)
    {
        bool IsTied(int i) => Array.Exists(inequalities, side => side.Slope[i] != 0);
        int[] tied = [.. Enumerable.Range(0, Dimension).Where(IsTied)];
        double level = tied.Select(i => sensitivities[i] / ColumnSizes[i]).DefaultIfEmpty(0).Max();
        double[] raised = [.. sensitivities];
        foreach (int i in tied)
            raised[i] = level * ColumnSizes[i];
        return raised;
    }

    /// <summary>Projects on the set's box.</summary>
    internal void Clamp(Span<double> point)
    {
        for (int i = 0; i < point.Length; i++)
            point[i] = Math.Clamp(point[i], Lower[i], Upper[i]);
    }

    /// <summary>The paper's A − x for a feasible x, widened by x's rounding error so that it contains 0.</summary>
    internal ConvexSet StepsFrom(double[] x)
    {
        ConvexSet shifted = Shift(x, 0);

        // Rounding decides whether a ball that touches another set meets it, and over how wide a patch. So each ball is
        // widened by its rounding error.
        Ball Widened(Ball ball, int i) =>
            ball with { Radius = Math.Max(ball.Radius + 2 * Dense.Roundoff * Balls[i].Size(x), Dense.Norm(ball.Center)) };
        return new(
            shifted.Lower,
            shifted.Upper,
            [.. shifted.inequalities.Select(inequality => new Vertex(Math.Min(0, inequality.Offset), inequality.Slope))],
            [.. shifted.Balls.Select(Widened)]
        );
    }

    /// <summary>The largest α that keeps x + αh in the set, for a step h that itself does.</summary>
    internal double Reach(double[] x, double[] h)
    {
        double reach = Balls.Select(ball => ball.Reach(x, h)).DefaultIfEmpty(double.PositiveInfinity).Min();
        foreach (Piece side in HalfSpaces())
        {
            // A step along a side crosses it by its own rounding error, however long it is.
            double rate = side.Slope.Dot(h) - Rounding * side.Slope.AbsoluteDot(h) / 100;
            double slack = Rounding * (Math.Abs(side.Offset) + side.Slope.AbsoluteDot(x)) / 100;
            if (rate > 0)
                reach = Math.Min(reach, (slack - side.At(x)) / rate);
        }

        return Math.Max(1, reach);
    }

    /// <summary>All linear constraints, the box's included.</summary>
    internal Piece[] HalfSpaces()
    {
        List<Piece> sides = [.. inequalities.Select(side => new Piece(Piece.Constraint, side.Offset, Sparse.Of(side.Slope)))];
        for (int i = 0; i < Dimension; i++)
        {
            if (double.IsFinite(Upper[i]))
                sides.Add(new(Piece.Constraint, -Upper[i], new([i], [1])));
            if (double.IsFinite(Lower[i]))
                sides.Add(new(Piece.Constraint, Lower[i], new([i], [-1])));
        }

        return [.. sides];
    }

    /// <summary>A − x, with each row and ball widened by a share of its tolerance at x.</summary>
    internal ConvexSet Shift(double[] x, double widening) =>
        new(
            Dense.Step(Lower, -1, x),
            Dense.Step(Upper, -1, x),
            [.. inequalities.Select(side => new Vertex(side.At(x) - widening * Rounding * Size(side, x), side.Slope))],
            [.. Balls.Select(ball => new Ball(Dense.Step(ball.Center, -1, x), ball.Radius + widening * Rounding * ball.Size(x)))]
        );

    /// <summary>
    /// The size of a row's terms, which sets its rounding error. A product of norms would pair one variable's large value with
    /// another's large coefficient.
    /// </summary>
    private static double Size(Vertex side, ReadOnlySpan<double> x) => Math.Abs(side.Offset) + Dense.AbsoluteDot(side.Slope, x);

    /// <summary>How far a point is inside a constraint, beyond what rounding explains.</summary>
    private static double Room(double excess, double size) => Math.Max(0, -excess - Rounding * size / 100);

    private static ConvexSet Unboxed(int dimension, Vertex[] inequalities, Ball[] balls) =>
        new(
            [.. Enumerable.Repeat(double.NegativeInfinity, dimension)],
            [.. Enumerable.Repeat(double.PositiveInfinity, dimension)],
            inequalities,
            balls
        );

    private static Vertex[] Rows(double[,] a, IReadOnlyList<double> b, int sign)
    {
        Require.Length(b.Count, a.GetLength(0), nameof(b));
        Require.Finite([.. b], nameof(b));
        var rows = new List<Vertex>();
        for (int row = 0; row < b.Count; row++)
        {
            double[] slope = Dense.Scale(sign, Dense.Row(a, row));
            Require.Finite(slope, $"a[{row}]");
            if (slope.Any(entry => entry != 0))
                rows.Add(new(-sign * b[row], slope));
            else if (sign * b[row] < 0)
                throw new ArgumentException($"The set is empty: row {row} of A is zero, and cannot meet b[{row}].");
        }

        return [.. rows];
    }
}
