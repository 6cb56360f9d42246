using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>
/// Vertices with a large b: a center that is cheap to lose hands its rows to its neighbors, and takes rows from a costly
/// cluster. Such a vertex seldom wins at once, so the loop descends from it, and the result is kept only if f fell.
/// </summary>
internal sealed class Relocation
{
    private const int FirstSteps = 3;
    private const int StepsUnderMaximum = 20;
    private const double HopelessShortfall = 10;

    private readonly ClusteringProblem problem;
    private readonly LocalAssignment assignment;
    private readonly DescentLoop lookAhead;
    private readonly Deadline deadline;
    private readonly Proposal jump;
    private readonly double[] mergeCosts;
    private readonly Buffer<double> measures = new();
    private double incumbent;
    private double previous;

    public Relocation(ClusteringProblem problem, double mu, Deadline deadline)
    {
        (this.problem, this.deadline, assignment) = (problem, deadline, (LocalAssignment)problem.Assignment);
        jump = new(assignment.Context.Columns);
        mergeCosts = new double[assignment.Centers.Count];
        lookAhead = new(new FixedStep())
        {
            Mu = _ => mu,
            Deadline = deadline,
            Observer = IsPromising,
        };
    }

    /// <summary>Tries relocations until the trials or the work run out, and returns how many it tried.</summary>
    /// <param name="trials">The most relocations to try.</param>
    /// <param name="patience">How many in a row may fail to lower the cost by a share that matters.</param>
    /// <param name="work">The most work to spend.</param>
    /// <param name="random">The source of the draws.</param>
    /// <param name="report">Called after each trial with their number so far.</param>
    public int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null)
    {
        FitContext context = assignment.Context;
        if (context.FixedCount == mergeCosts.Length || (mergeCosts.Length == 1 && !context.HasOutliers))
            return trials;

        Array.Fill(mergeCosts, double.NaN);
        double start = assignment.Work;
        int trial = 0;
        for (
            int lastGain = 0;
            trial < trials
                && trial - lastGain < patience
                && assignment.Work - start < work
                && problem.Value > 0
                && !deadline.Passed;

        )
        {
            double before = problem.Value;
            if (Try(random))
                Array.Fill(mergeCosts, double.NaN);
            trial++;
            report?.Invoke(trial);
            if (problem.Value < before * (1 - 1e-5))
                lastGain = trial;
        }

        return trial;
    }

    private bool Try(SeededRandom random)
    {
        int center = CheapToLose(random),
            costly = Costly(random);
        if (assignment.Bags[costly].Count == 0)
            return false;
        jump.Clear();
        jump.Add(center, assignment.Rows[DrawRow(costly, random)]);
        assignment.Context.Constrain(center, jump.Target(0));

        incumbent = problem.Value;
        assignment.Journal.Open();
        problem.Jump(jump);
        previous = problem.Value;
        lookAhead.Run(problem);

        // A maximum is flat in all but the widest cluster, so the search must be free to walk on that plateau.
        bool keep = assignment.Context.Objective.IsMaximum ? problem.Value <= incumbent : problem.Value < incumbent * (1 - 1e-10);
        if (keep)
            assignment.Journal.Commit();
        else
            assignment.Rollback();
        return keep;
    }

    /// <summary>Gains shrink about geometrically, so a shortfall of many times the last one will not be made up.</summary>
    private bool IsPromising(DescentStep step)
    {
        double gain = previous - step.Value;
        previous = step.Value;
        if (assignment.Context.Objective.IsMaximum)
            return step.Iteration < StepsUnderMaximum || step.Value <= incumbent;
        return step.Iteration < FirstSteps || step.Value - incumbent <= HopelessShortfall * gain;
    }

    // The best of a log-uniform number of draws favors low ranks, and needs no sorting.
    private int CheapToLose(SeededRandom random)
    {
        int first = assignment.Context.FixedCount,
            free = mergeCosts.Length - first,
            best = first + random.Next(free);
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
        int count = clusters[^1].Count > 0 ? clusters.Length : clusters.Length - 1,
            best = random.Next(count);
        int draws = random.NextLogUniform((count + 1) / 2);

        // Only the widest cluster counts in a maximum, so half the trials all but surely aim at it.
        if (assignment.Context.Objective.IsMaximum && random.Next(2) == 0)
            draws = 4 * count;
        for (; draws > 1; draws--)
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
        assignment.Work += mergeCosts.Length + assignment.Context.ScanWork(4, mergeCosts.Length);
        return cost = assignment.Context.Objective.MergeCost(
            assignment.Clusters[center],
            assignment.Clusters[nearest],
            from[nearest]
        );
    }

    /// <summary>A row in proportion to its cost. The cluster's own total is no guide under a maximum, so it is summed here.</summary>
    [MethodImpl(Hot.Path)]
    private int DrawRow(int label, SeededRandom random)
    {
        ReadOnlySpan<int> ids = assignment.Bags[label].Ids;
        Span<double> running = measures.Resize(ids.Length);
        double total = 0;
        for (int slot = 0; slot < ids.Length; slot++)
            running[slot] = total += assignment.CostOf(ids[slot], label);
        assignment.Work += assignment.Context.ReadWork(ids.Length);
        double drawn = random.NextDouble() * total;
        int chosen = 0;
        while (chosen < ids.Length - 1 && running[chosen] <= drawn)
            chosen++;
        return ids[chosen];
    }
}
