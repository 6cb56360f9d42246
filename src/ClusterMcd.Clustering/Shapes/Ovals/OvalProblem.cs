using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Ovals as a problem of the descent loop. A vertex is a labeling, and its subproblem fits an oval to each cluster. The families
/// are the active vertex, whose step is classification EM, and the moves of single rows. Each looks first at the rows near a
/// border, and then at all. Where the last offers no step, no row is tied, so the one active vertex has been checked.
/// </summary>
internal sealed class OvalProblem : IDescentProblem
{
    /// <summary>Gains below this share of the cost may be rounding.</summary>
    public const double Rounding = 1e-13;

    private readonly OvalAssignment assignment;
    private readonly double mu;
    private readonly double leastGainPerRow;

    /// <summary>The rows near a border in the latest pass over all, if the point has only moved among them since.</summary>
    private BorderRows? border;

    /// <param name="assignment">The point.</param>
    /// <param name="mu">The most that a single row may cost more where it moves, or null to try no single rows.</param>
    /// <param name="leastGainPerRow">Steps that gain less than this for each row are left.</param>
    public OvalProblem(OvalAssignment assignment, double? mu, double leastGainPerRow = 0)
    {
        this.assignment = assignment;
        this.mu = mu ?? 0;
        this.leastGainPerRow = leastGainPerRow;
        Families = mu is null
            ? [new Family(this, NearestAtBorder), new Family(this, NearestForAll)]
            :
            [
                new Family(this, NearestAtBorder),
                new Family(this, SweepBorder),
                new Family(this, NearestForAll),
                new Family(this, SweepAll),
            ];
    }

    public double Value => Point.Cost;

    public IReadOnlyList<IVertexFamily> Families { get; }

    /// <summary>Whether the latest step looked at all rows.</summary>
    public bool SawAllRows { get; private set; }

    /// <summary>Whether the latest sweep of all rows promised a gain that its moments, computed afresh, did not bear out.</summary>
    public bool IsInDoubt { get; private set; }

    private OvalPoint Point => assignment.Point;

    private double LeastGain => Math.Max(Rounding * Value, leastGainPerRow * assignment.Ids.Length);

    private BorderRows? Border => border is { Ids.Length: > 0 } && ReferenceEquals(border.Point, Point) ? border : null;

    private Func<Step>? NearestAtBorder()
    {
        if (Border is not { } near)
            return null;
        int[] labels = assignment.Scanner.Cheapest(near.Ids, Point.Gaussians());
        return labels.AsSpan().SequenceEqual(near.Labels) ? null : () => StepAmong(near, labels);
    }

    private Func<Step>? SweepBorder()
    {
        if (Border is not { } near)
            return null;
        (int[] labels, double gain) = OvalMover.Sweep(assignment, near.Ids, near.Labels, mu);
        return gain > LeastGain ? () => StepAmong(near, labels) : null;
    }

    private Func<Step>? NearestForAll()
    {
        float[] margins = new float[assignment.Ids.Length];
        int[] labels = assignment.Scanner.Cheapest(assignment.Ids, Point.Gaussians(), margins);
        if (labels.AsSpan().SequenceEqual(Point.Labels))
            return null;
        return () =>
        {
            var near = BorderRows.Find(assignment, labels, margins);
            return new(near.Point, near, SawAllRows: true);
        };
    }

    private Func<Step>? SweepAll()
    {
        (int[] labels, double gain) = OvalMover.Sweep(assignment, assignment.Ids, Point.Labels, mu);
        IsInDoubt = gain > 2 * LeastGain;
        return gain > LeastGain ? () => new(assignment.PointAt(labels, Point.Clusters.Length), null, SawAllRows: true) : null;
    }

    private Step StepAmong(BorderRows near, int[] labels)
    {
        BorderRows moved = near.Relabeled(assignment, labels);
        return new(moved.Point, moved, SawAllRows: false);
    }

    /// <summary>A solved vertex: the point that it leads to, and the rows near a border there.</summary>
    private sealed record Step(OvalPoint Point, BorderRows? Border, bool SawAllRows);

    /// <summary>A family that lists one vertex or none.</summary>
    /// <param name="problem">Its problem.</param>
    /// <param name="findVertex">Returns the subproblem of a new labeling, or null if it finds none.</param>
    private sealed class Family(OvalProblem problem, Func<Func<Step>?> findVertex) : IVertexFamily
    {
        private Func<Step>? subproblem;
        private Step? step;

        private double Gain => problem.Value - step!.Point.Cost;

        public int Truncate()
        {
            subproblem = findVertex();
            return subproblem is null ? 0 : 1;
        }

        public Direction Solve(int vertex)
        {
            step = subproblem!();
            return new(0, -Gain, 2 * Gain, MaxLength: Gain > problem.LeastGain ? 1 : 0);
        }

        public double ChangeAlong(int vertex, double length) => -Gain;

        public void Move(int vertex, double length)
        {
            problem.assignment.Point = step!.Point;
            problem.border = step.Border;
            problem.SawAllRows = step.SawAllRows;
        }
    }
}
