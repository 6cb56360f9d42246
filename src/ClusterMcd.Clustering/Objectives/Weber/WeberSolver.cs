using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>
/// Solves a Weber cluster's subproblem from its rows. It minimizes Weiszfeld's bounds one after the other, with momentum. Those
/// steps creep along a valley, and stall beside rows that nearly coincide, so it has a remedy for each. Each thread has its own.
/// </summary>
internal sealed class WeberSolver(int columns)
{
    private const int MostPasses = 200;

    // Steps may be creeping along a valley if, after this many passes, they still gain this share of what they did before.
    private const int PassesUntilValley = 16;
    private const double SlowDecay = 1e-4;

    /// <summary>Where the parabolas could hide a pull of this share of the weight, their answer is not trusted.</summary>
    private const double TolerablePull = 1e-8;

    /// <summary>
    /// Rows are merged within this share of their mean distance, then within its square, and at last not at all.
    /// </summary>
    private const double MergeShare = 0.01;

    private const int MostMerges = 10;

    private readonly WeberBound bound = new(columns);
    private readonly WeberValley valley = new(columns);
    private readonly double[] previous = new double[columns];
    private readonly double[] probe = new double[columns];
    private int passes;

    // The most that the subproblem is worth at the target, and the least that it has gained since the center. A difference
    // of values is noise for tiny gains, where the steps' own promises are still exact.
    private double value;
    private double sureGain;

    public int Columns => columns;

    /// <summary>Goes on from a first step, and moves the target further.</summary>
    /// <param name="cluster">The cluster, with its bound at the center.</param>
    /// <param name="members">Its rows.</param>
    /// <param name="firstGain">What the step from the center to the target gains.</param>
    /// <param name="target">Where that step led.</param>
    /// <param name="tolerance">The gain at which to stop.</param>
    public Improvement Solve(WeberCluster cluster, Members members, double firstGain, Span<double> target, double tolerance)
    {
        passes = 0;
        value = cluster.Cost - firstGain;
        sureGain = firstGain;
        bool moves = firstGain > tolerance;
        if (moves)
            Iterate(cluster, members, target, tolerance);
        if ((moves ? bound : cluster.Bound).HiddenPull(cluster.Cost, cluster.Weight) > TolerablePull)
        {
            LeaveCloseRows(cluster, members, target);
            FollowValley(cluster, members, target);
        }

        if (sureGain <= tolerance)
            return new(sureGain, Passes: passes);
        double proximalTerm = cluster.Proximity / 2 * Exact.SquaredDistance(target, cluster.Center);
        return new(Math.Max(sureGain, cluster.Cost - value + proximalTerm), IsFinal: false, Passes: passes);
    }

    /// <summary>
    /// Repeats Weiszfeld's step with momentum, until it promises no more than the tolerance. The momentum restarts after an
    /// overshoot.
    /// </summary>
    private void Iterate(WeberCluster cluster, Members members, Span<double> target, double tolerance)
    {
        double[] center = cluster.Center;
        double rho = cluster.Proximity;
        center.CopyTo(previous, 0);
        double promised = sureGain;
        double promisedEarlier = sureGain;
        int streak = 0;
        for (int round = 1; promised > tolerance && round <= MostPasses; round++)
        {
            passes++;
            if (round % PassesUntilValley == 0)
            {
                if (promised > SlowDecay * promisedEarlier && FollowValley(cluster, members, target))
                    streak = 0;
                promisedEarlier = promised;
            }

            for (int column = 0; column < columns; column++)
                probe[column] = target[column] + streak / (streak + 3.0) * (target[column] - previous[column]);
            bool overshot = streak > 0 && cluster.Constraint?.Holds(probe) == false;
            double probed =
                overshot ? 0 : bound.Measure(members, probe, radius: 0) + rho / 2 * Exact.SquaredDistance(probe, center);
            if (overshot || (streak > 0 && probed > value))
            {
                streak = 0;
                continue;
            }

            target.CopyTo(previous);
            promised = bound.Step(center, rho, cluster.Constraint, target);
            value = probed - promised;
            streak++;
        }
    }

    /// <summary>Moves the point along a valley, and returns whether there was one to descend.</summary>
    private bool FollowValley(WeberCluster cluster, Members members, Span<double> point)
    {
        double gain = valley.Descend(cluster, members, point);
        passes += valley.Passes;
        Book(gain);
        return gain > 0;
    }

    /// <summary>Records a gain that was made outside the iteration.</summary>
    private void Book(double gain)
    {
        value -= gain;
        sureGain += gain;
    }

    /// <summary>
    /// Takes the best step of several bounds, each of which merges the rows within some distance into one. A row just beside the
    /// point has a parabola so steep that it pins the point, however hard the others pull.
    /// </summary>
    private void LeaveCloseRows(WeberCluster cluster, Members members, Span<double> point)
    {
        point.CopyTo(previous);
        double best = 0;
        double radius = cluster.Cost / cluster.Weight;
        for (int merge = 1; merge <= MostMerges; merge++)
        {
            passes++;
            radius = merge < MostMerges ? radius * MergeShare : 0;
            bound.Measure(members, previous, radius);
            double gain = bound.Step(cluster.Center, cluster.Proximity, cluster.Constraint, probe);
            if (gain > best)
            {
                best = gain;
                probe.CopyTo(point);
            }

            if (!bound.HasMergedRows)
                break;
        }

        Book(best);
    }
}
