using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Proposes jumps under limits: a random center goes to a row of a cluster with a high price, or two centers with different
/// limits change places. Either may shift the rows of all clusters.
/// </summary>
internal sealed class PricedJumpPlanner(LimitedAssignment assignment) : RelocationPlanner
{
    /// <summary>
    /// A trial is given up when it is behind by this many times its last gain. The factor is large, since gains shrink slowly
    /// under limits.
    /// </summary>
    private const double HopelessShortfall = 50;

    public override void Propose(Proposal jump, SeededRandom random)
    {
        FitContext context = assignment.Context;
        int DrawCenter() => context.FixedCount + random.Next(assignment.Centers.Count - context.FixedCount);

        int center = DrawCenter();
        int other = DrawCenter();
        if (center != other && assignment.Quota.DiffersByCenter && random.Next(2) == 0)
        {
            jump.Add(center, assignment.Centers[other]);
            jump.Add(other, assignment.Centers[center]);
        }
        else
        {
            jump.Add(center, assignment.Rows[DrawCrowdedRow(random)]);
        }

        for (int i = 0; i < jump.Labels.Count; i++)
            context.Constrain(jump.Labels[i], jump.Target(i));
    }

    /// <summary>
    /// Whether a trial deserves another step: while its gains could still make up its shortfall, or it lies within a quarter of
    /// one row's cost for each cluster.
    /// </summary>
    public override bool IsPromising(int steps, double value, double lastGain, double incumbent)
    {
        double closeEnough = incumbent * assignment.Centers.Count / assignment.Rows.Count / 4;
        return value - incumbent <= Math.Max(HopelessShortfall * lastGain, closeEnough);
    }

    /// <summary>
    /// Draws two rows, and returns the one whose cluster has the higher price. That cluster would rather hold more rows.
    /// </summary>
    private int DrawCrowdedRow(SeededRandom random)
    {
        int one = random.Next(assignment.Rows.Count);
        int other = random.Next(assignment.Rows.Count);
        return assignment.Prices[assignment.Labels[one]] >= assignment.Prices[assignment.Labels[other]] ? one : other;
    }
}
