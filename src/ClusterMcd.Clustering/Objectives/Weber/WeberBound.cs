using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>
/// An upper bound on Σ w‖y − a‖ that touches it at <see cref="Point"/>. Each distance is bounded by Weiszfeld's parabola,
/// except that of the nearest row, which stays exact. So a center can land on a row, stay there, and leave it. Rows very close to
/// the point count as one, or their steep parabolas would pin it. The bound then lies a little above the cost.
/// </summary>
internal sealed class WeberBound(int columns)
{
    /// <summary>
    /// A value within this share of the point's counts as equal to it. It is closer than any step in its column that is more than
    /// rounding.
    /// </summary>
    private const double Resolution = 4e-15;

    /// <summary>Sums that were this much larger than they are now have lost too many digits.</summary>
    private const double Cancellation = 1e6;

    /// <summary>The parabolas' pull on the point: Σ (w/d)(row − point), with d a row's distance.</summary>
    private readonly double[] pull = new double[columns];
    private readonly double[] nearest = new double[columns];
    private readonly double[] free = new double[columns];

    /// <summary>The parabolas' curvature, Σ w/d.</summary>
    private double stiffness;
    private double peakStiffness;
    private double nearestWeight;

    // Rows are merged with the nearest within a radius, or without one where they differ from the point by rounding alone. No
    // merged row is farther than the merge distance. The lift is how far merging raises the bound at the point.
    private double? mergeRadius;
    private double mergeDistance;
    private double lift;

    public double[] Point { get; } = new double[columns];

    public double NearestDistance { get; private set; }

    /// <summary>
    /// Whether the nearest row would dominate the parabolas, so that treating it as one would stall the center.
    /// </summary>
    public bool NearestDominates => lift > 0 || !(nearestWeight < 0.25 * stiffness * NearestDistance);

    /// <summary>Whether the point is on a row, as far as rounding can tell.</summary>
    public bool IsOnRow { get; private set; }

    /// <summary>Whether rows that are not equal were merged.</summary>
    public bool HasMergedRows { get; private set; }

    /// <summary>Whether parabolas were removed that were so steep that the sums of the others are mostly rounding error.</summary>
    public bool HasCancelled => peakStiffness > 0 && peakStiffness > Cancellation * stiffness;

    /// <summary>How many numbers <see cref="Export"/> writes.</summary>
    public int SumsLength => 2 * columns + 3;

    /// <summary>Whether a row is a parabola, and so can be removed again.</summary>
    public bool IsParabola(ReadOnlySpan<double> row)
    {
        double distance = Math.Sqrt(Exact.SquaredDistance(row, Point));
        return distance > NearestDistance && !IsClose(row, distance);
    }

    /// <summary>
    /// Returns the largest pull of the rows, as a share of their weight, that could go unnoticed. Against these parabolas its
    /// step would be lost to rounding, or gain less than the lift or than 1e-20 of the cost.
    /// </summary>
    public double HiddenPull(double cost, double weight)
    {
        double squares = stiffness * (1e-20 * cost + 2 * lift);
        for (int column = 0; column < columns; column++)
        {
            double lost = Math.Min(Math.Abs(pull[column]), stiffness * Resolution * Math.Abs(Point[column]));
            squares += lost * lost;
        }

        return Math.Sqrt(squares) / weight;
    }

    public void CopyFrom(WeberBound other)
    {
        other.pull.CopyTo(pull, 0);
        other.nearest.CopyTo(nearest, 0);
        other.Point.CopyTo(Point, 0);
        stiffness = other.stiffness;
        peakStiffness = other.peakStiffness;
        nearestWeight = other.nearestWeight;
        NearestDistance = other.NearestDistance;
        mergeRadius = other.mergeRadius;
        mergeDistance = other.mergeDistance;
        IsOnRow = other.IsOnRow;
        lift = other.lift;
        HasMergedRows = other.HasMergedRows;
    }

    /// <summary>Writes the parabolas' sums, the nearest row with its weight, and the lift.</summary>
    public void Export(Span<double> sums)
    {
        pull.CopyTo(sums);
        nearest.CopyTo(sums[columns..]);
        sums[^3] = lift;
        sums[^2] = stiffness;
        sums[^1] = nearestWeight;
    }

    /// <summary>Adds the exported bound of other rows at the same point.</summary>
    public void Absorb(ReadOnlySpan<double> sums)
    {
        Exact.Follow(pull, 1, sums[..columns], 1, pull);
        stiffness += sums[^2];
        lift += sums[^3];
        Include(sums.Slice(columns, columns), sums[^1]);
    }

    /// <summary>Builds the bound at a point, and returns the cost there.</summary>
    /// <param name="members">The rows.</param>
    /// <param name="point">The point.</param>
    /// <param name="radius">Rows within this distance are merged. By default, those that differ only by rounding are.</param>
    public double Measure(Members members, ReadOnlySpan<double> point, double? radius = null)
    {
        point.CopyTo(Point);
        mergeRadius = radius;
        mergeDistance = radius ?? Resolution * Math.Sqrt(Exact.Dot(point, point));
        IsOnRow = false;
        lift = 0;
        HasMergedRows = false;
        Array.Clear(pull);
        stiffness = 0;
        peakStiffness = 0;
        nearestWeight = 0;
        NearestDistance = double.PositiveInfinity;
        double cost = 0;
        for (int i = 0; i < members.Count; i++)
            cost += members.Weight(i) * Include(members[i], members.Weight(i));
        return cost;
    }

    /// <summary>Adds a row, or removes one that is a parabola. Returns its distance.</summary>
    public double Include(ReadOnlySpan<double> row, double weight)
    {
        double distance = Math.Sqrt(Exact.SquaredDistance(row, Point));
        bool isClose = IsClose(row, distance);
        if (isClose && IsOnRow)
        {
            // By the triangle inequality, a row is never farther than the way over the nearest one.
            double apart = Math.Sqrt(Exact.SquaredDistance(row, nearest));
            lift += weight * Math.Max(0, NearestDistance + apart - distance);
            HasMergedRows |= apart > 0;
            nearestWeight += weight;
        }
        else if (distance < NearestDistance)
        {
            if (nearestWeight > 0)
                AddParabola(nearest, nearestWeight, NearestDistance);
            row.CopyTo(nearest);
            nearestWeight = weight;
            NearestDistance = distance;
            IsOnRow = isClose;
        }
        else if (distance == NearestDistance && row.SequenceEqual(nearest))
        {
            nearestWeight += weight;
        }
        else
        {
            AddParabola(row, weight, distance);
        }

        return distance;
    }

    /// <summary>Takes Weiszfeld's step, with every row a parabola. Returns its gain.</summary>
    public double StepSmoothly(Span<double> target)
    {
        double near = nearestWeight / NearestDistance;
        double gain = 0;
        for (int column = 0; column < target.Length; column++)
        {
            double force = pull[column] + near * (nearest[column] - Point[column]);
            target[column] = Point[column] + force / (stiffness + near);
            double step = target[column] - Point[column];
            gain += step * (force - (stiffness + near) * step / 2);
        }

        return gain;
    }

    /// <summary>Minimizes the bound plus ½ρ|y − anchor|² over the set. Returns how much that sum falls.</summary>
    public double Step(ReadOnlySpan<double> anchor, double rho, ConvexSet? set, Span<double> target)
    {
        // The parabolas add up to ½ total · |y − free|², and the nearest row shrinks y toward itself.
        double total = stiffness + rho;
        for (int column = 0; column < free.Length; column++)
            free[column] = Point[column] + (pull[column] + rho * (anchor[column] - Point[column])) / total;
        double away = Math.Sqrt(Exact.SquaredDistance(free, nearest));
        Blend(total * away > nearestWeight ? 1 - nearestWeight / (total * away) : 0, target);
        if (set?.Holds(target) == false)
            StepWithin(set, total, target);

        double gain = 0;
        double closer = 0;
        bool moves = false;
        for (int column = 0; column < free.Length; column++)
        {
            double step = target[column] - Point[column];
            gain += step * (pull[column] + rho * (anchor[column] - Point[column]) - total * step / 2);
            moves |= !Exact.IsRounding(Point[column], target[column]);
            closer += step * (2 * (nearest[column] - Point[column]) - step);
        }

        double distances = NearestDistance + Math.Sqrt(Exact.SquaredDistance(target, nearest));
        gain += (distances > 0 ? nearestWeight * closer / distances : 0) - lift;

        // Along a flat valley, such as the line between two rows, rounding alone would offer tiny gains without end.
        if (gain > 0 && (moves || target.SequenceEqual(nearest)))
            return gain;
        Point.CopyTo(target);
        return 0;
    }

    /// <summary>
    /// Minimizes the bound over a set. The minimizer is the projection of nearest + t(free − nearest) for the t at which the
    /// row's pull, its weight over its distance, equals total · (1 − t)/t. Bisection finds it.
    /// </summary>
    private void StepWithin(ConvexSet set, double total, Span<double> target)
    {
        // A row outside the set cannot be landed on, so its parabola will do, and one projection. But that of a row just outside
        // would be so steep that it pins the point.
        bool isSteep = stiffness > 0 && nearestWeight > 100 * stiffness * NearestDistance;
        if (NearestDistance > 0 && !isSteep && !set.Holds(nearest))
        {
            Blend(total / (total + nearestWeight / NearestDistance), target);
            set.Project(target.ToArray()).CopyTo(target);
            return;
        }

        double low = 0;
        double high = 1;
        for (int round = 0; round < 55; round++)
        {
            double share = (low + high) / 2;
            Blend(share, target);
            set.Project(target.ToArray()).CopyTo(target);
            if (total * (1 - share) * Math.Sqrt(Exact.SquaredDistance(target, nearest)) > nearestWeight * share)
                low = share;
            else
                high = share;
        }
    }

    /// <summary>
    /// Whether a row is close enough to the point to be merged. Rounding goes by column, or one column of large values would make
    /// rows alike that differ plainly in others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsClose(ReadOnlySpan<double> row, double distance)
    {
        if (distance > mergeDistance)
            return false;
        for (int column = 0; column < columns && mergeRadius is null; column++)
        {
            if (Math.Abs(row[column] - Point[column]) > Resolution * Math.Abs(Point[column]))
                return false;
        }

        return true;
    }

    /// <summary>Writes the point that lies a share of the way from the nearest row to the parabolas' minimizer.</summary>
    private void Blend(double share, Span<double> target)
    {
        for (int column = 0; column < free.Length; column++)
            target[column] = nearest[column] + share * (free[column] - nearest[column]);
    }

    private void AddParabola(ReadOnlySpan<double> row, double weight, double distance)
    {
        double factor = weight / distance;
        if (weight < 0)
            peakStiffness = Math.Max(peakStiffness, stiffness);
        stiffness += factor;
        Exact.AddOffset(pull, factor, row, Point);
    }
}
