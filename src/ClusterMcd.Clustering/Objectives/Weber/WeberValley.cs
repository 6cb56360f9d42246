using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>
/// Minimizes a sum of distances along its valley. Weiszfeld's parabolas are equally steep in all directions, but the true
/// curvature is S·I − Σ (w/d) uuᵀ, with u the direction to a row and S = Σ w/d. The subtracted matrix has the trace S, so at most
/// one direction is much flatter than the parabolas. It appears when the rows lie near a line, as with columns in unlike units.
/// </summary>
internal sealed class WeberValley(int columns)
{
    /// <summary>A direction is a valley if it holds this share of the subtracted matrix.</summary>
    private const double Dominance = 0.9;

    /// <summary>
    /// The steps of the power method. A few are enough, since it converges at once in just the case that matters, where one
    /// direction dominates.
    /// </summary>
    private const int PowerSteps = 3;

    private const int Bisections = 50;

    /// <summary>A smaller slope, as a share of the weight, counts as flat.</summary>
    private const double FlatSlope = 1e-11;

    private readonly double[] direction = new double[columns];
    private readonly double[] offset = new double[columns];
    private readonly double[] scratch = new double[columns];

    // For each row, how far along the line it lies, and its squared distance from the line.
    private readonly Buffer<(double Along, double Aside, double Weight)> positions = new();

    /// <summary>About how many passes over the rows the last descent took.</summary>
    public int Passes { get; private set; }

    /// <summary>
    /// Moves a point to the bottom of the valley through it, if there is one. Returns how much the cluster's subproblem gains:
    /// its cost, and the proximal term around its center.
    /// </summary>
    public double Descend(WeberCluster cluster, Members members, Span<double> point)
    {
        Passes = PowerSteps;
        if (!FindDirection(members, cluster.Constraint, point))
            return 0;

        Passes += Bisections / 4;
        Project(members, point);
        OffsetOf(cluster.Center, point);
        double length = Bottom(cluster, Exact.Dot(offset, direction));
        for (int halving = 0; halving < Bisections && length != 0; halving++)
        {
            // The cost is convex, so where the set is in the way, any shorter step still gains.
            Exact.Follow(direction, length, point, 1, scratch);
            if (cluster.Constraint?.Holds(scratch) != false)
                return Take(cluster, members, point);
            length /= 2;
        }

        return 0;
    }

    /// <summary>Finds the flattest direction by the power method, and returns whether it is a valley.</summary>
    private bool FindDirection(Members members, ConvexSet? set, ReadOnlySpan<double> point)
    {
        // Unequal entries keep the start from lying square to a valley along an axis or a diagonal.
        for (int column = 0; column < columns; column++)
            direction[column] = 1 / Math.Sqrt(column + 2);

        double share = 0;
        for (int step = 0; step < PowerSteps; step++)
        {
            double stiffness = Multiply(members, point);

            // A center on a bound can follow the valley only in its other columns.
            for (int column = 0; column < columns && set is not null; column++)
            {
                if (point[column] == set.Lower[column] || point[column] == set.Upper[column])
                    scratch[column] = 0;
            }

            Exact.Divide(scratch, stiffness, scratch);
            share = Math.Sqrt(Exact.Dot(scratch, scratch));
            if (!(share > 0))
                return false;
            Exact.Divide(scratch, share, direction);
        }

        return share > Dominance;
    }

    /// <summary>Writes Σ (w/d) uuᵀ times the direction to the scratch space, and returns Σ w/d.</summary>
    private double Multiply(Members members, ReadOnlySpan<double> point)
    {
        Array.Clear(scratch);
        double stiffness = 0;
        for (int i = 0; i < members.Count; i++)
        {
            double square = OffsetOf(members[i], point);
            if (square == 0)
                continue;
            double factor = members.Weight(i) / Math.Sqrt(square);
            stiffness += factor;
            Exact.Follow(offset, factor * Exact.Dot(offset, direction) / square, scratch, 1, scratch);
        }

        return stiffness;
    }

    /// <summary>Finds each row's position along the line through the point, and its squared distance from that line.</summary>
    private void Project(Members members, ReadOnlySpan<double> point)
    {
        positions.Clear();
        for (int i = 0; i < members.Count; i++)
        {
            OffsetOf(members[i], point);
            double along = Exact.Dot(offset, direction);
            Exact.Follow(direction, -along, offset, 1, offset);
            positions.Add((along, Exact.Dot(offset, offset), members.Weight(i)));
        }
    }

    /// <summary>
    /// Finds the signed length of the shortest step after which the subproblem no longer falls, by bisection on its slope.
    /// </summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="centerAlong">How far along the line its center lies.</param>
    private double Bottom(WeberCluster cluster, double centerAlong)
    {
        double Slope(double length) => SlopeAt(length) + cluster.Proximity * (length - centerAlong);

        int sign = Slope(0) < 0 ? 1 : -1;
        double beyond = Math.Abs(centerAlong);
        foreach ((double along, _, _) in positions.Span)
            beyond = Math.Max(beyond, sign * along);

        double falling = 0;
        for (int round = 0; round < Bisections; round++)
        {
            double middle = (falling + beyond) / 2;
            if (sign * Slope(sign * middle) < -FlatSlope * cluster.Weight)
                falling = middle;
            else
                beyond = middle;
        }

        return sign * falling;
    }

    private double SlopeAt(double length)
    {
        double slope = 0;
        foreach ((double along, double aside, double weight) in positions.Span)
        {
            double distance = Math.Sqrt((length - along) * (length - along) + aside);
            if (distance > 0)
                slope += weight * (length - along) / distance;
        }

        return slope;
    }

    /// <summary>
    /// Moves the point to the one in the scratch space, if that still gains as it was rounded. Returns the gain.
    /// </summary>
    private double Take(WeberCluster cluster, Members members, Span<double> point)
    {
        // Each row's change comes from a difference of squares, so that a far row hides no small gain.
        OffsetOf(cluster.Center, point);
        double gain = cluster.Proximity / 2 * Exact.GainOfStep(point, scratch, offset, 1);
        for (int i = 0; i < members.Count; i++)
        {
            ReadOnlySpan<double> row = members[i];
            double distances = Math.Sqrt(OffsetOf(row, point)) + Math.Sqrt(Exact.SquaredDistance(row, scratch));
            if (distances > 0)
                gain += members.Weight(i) * Exact.GainOfStep(point, scratch, offset, 1) / distances;
        }

        if (!(gain > FlatSlope * cluster.Weight * Math.Sqrt(Exact.SquaredDistance(point, scratch))))
            return 0;
        scratch.CopyTo(point);
        return gain;
    }

    /// <summary>Writes row − point to the offset, and returns its squared length.</summary>
    private double OffsetOf(ReadOnlySpan<double> row, ReadOnlySpan<double> point)
    {
        Array.Clear(offset);
        return Exact.AddOffset(offset, 1, row, point);
    }
}
