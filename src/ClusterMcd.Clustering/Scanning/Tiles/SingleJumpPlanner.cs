using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>
/// Vertices with a large b: a center that is cheap to lose hands its rows to its neighbors, and takes rows from a costly
/// cluster. Such a vertex seldom wins at once, so the loop descends from it, and the result is kept only if f fell.
/// </summary>
internal sealed class SingleJumpPlanner : IRelocation
{
    /// <summary>A smaller relative gain does not renew the search's patience.</summary>
    private const double GainThatMatters = 1e-5;

    private readonly SearchPolicy policy;
    private readonly ClusteringProblem problem;
    private readonly TileAssignment assignment;
    private readonly CenterDescent lookAhead;
    private readonly Deadline deadline;
    private readonly Proposal jump;
    private readonly double[] mergeCosts;
    private readonly Buffer<double> measures = new();
    private double incumbent;
    private double previous;

    public SingleJumpPlanner(TileAssignment assignment, ClusteringProblem problem, Deadline deadline)
    {
        this.assignment = assignment;
        this.problem = problem;
        this.deadline = deadline;
        policy = assignment.Context.Objective.Policy;
        jump = new(assignment.Context.Columns);
        mergeCosts = new double[assignment.Centers.Count];
        lookAhead = new(deadline, IsPromising);
    }

    public int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null)
    {
        FitContext context = assignment.Context;
        if (context.FixedCount == mergeCosts.Length || (mergeCosts.Length == 1 && !context.HasOutliers))
            return trials;

        Array.Fill(mergeCosts, double.NaN);
        double start = assignment.Work;
        int trial = 0;
        int lastGain = 0;
        bool HasBudget() => trial < trials && trial - lastGain < patience && assignment.Work - start < work;
        while (HasBudget() && problem.Value > 0 && !deadline.Passed)
        {
            double before = problem.Value;
            if (Try(random))
                Array.Fill(mergeCosts, double.NaN);
            trial++;
            report?.Invoke(trial);
            if (problem.Value < before * (1 - GainThatMatters))
                lastGain = trial;
        }

        return trial;
    }

    private bool Try(SeededRandom random)
    {
        int center = CheapToLose(random);
        int costly = Costly(random);
        if (assignment.Bags[costly].Count == 0)
            return false;
        jump.Clear();
        jump.Add(center, assignment.Rows[DrawRow(costly, random)]);
        assignment.Context.Constrain(center, jump.Target(0));

        incumbent = problem.Value;
        assignment.Journal.Open();
        assignment.Move(jump);
        previous = problem.Value;
        lookAhead.Run(problem);

        bool keep = policy.Accepts(problem.Value, incumbent);
        if (keep)
            assignment.Journal.Commit();
        else
            assignment.Rollback();
        return keep;
    }

    private bool IsPromising(DescentStep step)
    {
        double gain = previous - step.Value;
        previous = step.Value;
        return policy.IsPromising(step.Iteration, step.Value, gain, incumbent);
    }

    // The best of a log-uniform number of draws favors low ranks, and needs no sorting.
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

    /// <summary>A row in proportion to its cost. The cluster's own total is no guide under a maximum, so it is summed here.</summary>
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
}
