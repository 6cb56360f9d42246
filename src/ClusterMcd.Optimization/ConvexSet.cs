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

    /// <summary>Whether the point lies in the set, up to rounding error.</summary>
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
        double[] zero = new double[Dimension];
        Require.Finite(x, nameof(point));

        // A second round removes the rounding error of a long first move.
        for (int round = 0; round < 2 && !Contains(x); round++)
        {
            var flat = new SingleMaximum(Dimension, _ => new(0, zero));
            double[]? h = IsBox ? zero : PppSubproblem.Minimize(flat, InnerProduct.Scalar(1, Dimension), zero, Shift(x), default);
            if (h is null && round == 0)
                throw new ArgumentException("The constraints contradict each other: the set is empty.");
            x = Advance(x, 1, h ?? zero);
        }

        return x;
    }

    internal bool Holds(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!(x[i] >= Lower[i] && x[i] <= Upper[i]))
                return false;
        }

        foreach (Vertex inequality in inequalities)
        {
            if (inequality.At(x) > Tolerance(inequality, x))
                return false;
        }

        foreach (Ball ball in Balls)
        {
            if (ball.Excess(x) > Rounding * (ball.Radius + Dense.Norm(x)))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Whether the point is no farther outside than x. Unlike <see cref="Holds"/>, this leaves no slack to descend into.
    /// </summary>
    internal bool IsNoWorse(double[] point, double[] x) =>
        Holds(point)
        && inequalities.All(inequality => inequality.At(point) <= Math.Max(0, inequality.At(x)))
        && Balls.All(ball => ball.Excess(point) <= Math.Max(0, ball.Excess(x)));

    /// <summary>x + αh, with the rounding error that could cross a bound removed.</summary>
    internal double[] Advance(ReadOnlySpan<double> x, double length, ReadOnlySpan<double> h)
    {
        double[] point = Dense.Step(x, length, h);
        Clamp(point);
        return point;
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
        ConvexSet shifted = Shift(x);
        return new(
            shifted.Lower,
            shifted.Upper,
            [.. shifted.inequalities.Select(inequality => new Vertex(Math.Min(0, inequality.Offset), inequality.Slope))],
            [.. shifted.Balls.Select(ball => ball with { Radius = Math.Max(ball.Radius, Dense.Norm(ball.Center)) })]
        );
    }

    /// <summary>The largest α that keeps x + αh in the set, for a step h that itself does.</summary>
    internal double Reach(double[] x, double[] h)
    {
        double reach = Balls.Select(ball => ball.Reach(x, h)).DefaultIfEmpty(double.PositiveInfinity).Min();
        double size = Dense.Norm(x);
        foreach (Piece side in HalfSpaces())
        {
            double rate = side.Slope.Dot(h);
            double slack = Rounding * (Math.Abs(side.Offset) + side.Slope.Norm * size) / 100;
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

    private ConvexSet Shift(double[] x) =>
        new(
            Dense.Step(Lower, -1, x),
            Dense.Step(Upper, -1, x),
            [.. inequalities.Select(inequality => new Vertex(inequality.At(x), inequality.Slope))],
            [.. Balls.Select(ball => ball with { Center = Dense.Step(ball.Center, -1, x) })]
        );

    private static double Tolerance(Vertex side, ReadOnlySpan<double> x) =>
        Rounding * (Math.Abs(side.Offset) + Dense.Norm(side.Slope) * Dense.Norm(x));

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
