using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>
/// Proposes one jump at a time, as random swap does, but with informed draws: a center that is cheap to lose jumps onto a row of
/// a costly cluster. Tiles can try and undo such a jump without reading the other clusters.
/// </summary>
internal sealed class SingleJumpPlanner(TileAssignment assignment) : RelocationPlanner
{
    private readonly SearchPolicy policy = assignment.Context.Objective.Policy;
    private readonly Buffer<double> measures = new();

    /// <summary>What it would cost to lose each center. It is NaN until it is needed.</summary>
    private readonly double[] mergeCosts = UnknownCosts(assignment.Centers.Count);

    public override void Propose(Proposal jump, SeededRandom random)
    {
        int center = CheapToLose(random);
        int costly = Costly(random);
        if (assignment.Bags[costly].Count == 0)
            return;
        jump.Add(center, assignment.Rows[DrawRow(costly, random)]);
        assignment.Context.Constrain(center, jump.Target(0));
    }

    public override bool IsPromising(int steps, double value, double lastGain, double incumbent) =>
        policy.IsPromising(steps, value, lastGain, incumbent);

    public override void Learn(bool isKept, double gainedShare)
    {
        if (isKept)
            Array.Fill(mergeCosts, double.NaN);
    }

    /// <summary>Draws a free center. The best of a log-uniform number of draws favors low ranks, and needs no sorting.</summary>
    private int CheapToLose(SeededRandom random)
    {
        int first = assignment.Context.FixedCount;
        int free = mergeCosts.Length - first;
        int best = first + random.Next(free);
        for (int draws = random.NextLogUniform((free + 1) / 2); draws > 1; draws--)
        {
            int other = first + random.Next(free);
            if (MergeCost(other) < MergeCost(best))
                best = other;
        }

        return best;
    }

    /// <summary>Draws a cluster, or the outliers, with a bias toward high costs.</summary>
    private int Costly(SeededRandom random)
    {
        Cluster[] clusters = assignment.Clusters;
        int count = clusters[^1].Count > 0 ? clusters.Length : clusters.Length - 1;
        int best = random.Next(count);
        for (int draws = policy.DrawsForTarget(count, random); draws > 1; draws--)
        {
            int other = random.Next(count);
            if (clusters[other].Cost > clusters[best].Cost)
                best = other;
        }

        return best;
    }

    /// <summary>
    /// Returns what it would cost to hand a center's rows to the nearest other one. It is cached until a jump is kept.
    /// </summary>
    private double MergeCost(int center)
    {
        ref double cost = ref mergeCosts[center];
        if (!double.IsNaN(cost))
            return cost;
        ReadOnlySpan<double> from = assignment.Centers.MeasuresFrom(assignment.Centers[center], measures);
        int nearest = center == 0 ? mergeCosts.Length - 1 : 0;
        for (int other = 0; other < mergeCosts.Length; other++)
            nearest = other != center && from[other] < from[nearest] ? other : nearest;
        assignment.Work += assignment.Context.Work.FindNeighbor(mergeCosts.Length);
        cost = assignment.Context.Objective.MergeCost(assignment.Clusters[center], assignment.Clusters[nearest], from[nearest]);
        return cost;
    }

    /// <summary>
    /// Draws a row in proportion to its cost. The cluster's own total is no guide under a maximum, so it is summed here.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int DrawRow(int label, SeededRandom random)
    {
        ReadOnlySpan<int> ids = assignment.Bags[label].Ids;
        Span<double> running = measures.Resize(ids.Length);
        double total = 0;
        for (int slot = 0; slot < ids.Length; slot++)
        {
            total += assignment.CostOf(ids[slot], label);
            running[slot] = total;
        }

        assignment.Work += assignment.Context.Work.Read(ids.Length);
        double drawn = random.NextDouble() * total;
        int chosen = 0;
        while (chosen < ids.Length - 1 && running[chosen] <= drawn)
            chosen++;
        return ids[chosen];
    }

    private static double[] UnknownCosts(int count)
    {
        double[] costs = new double[count];
        Array.Fill(costs, double.NaN);
        return costs;
    }
}
