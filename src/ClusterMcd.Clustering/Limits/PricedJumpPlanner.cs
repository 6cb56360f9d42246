using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Vertices with a large b under limits: a center jumps to a row, or two centers with different limits change places. The rows
/// of all clusters may shift for it, so the whole assignment descends, and stays only if f fell.
/// </summary>
internal sealed class PricedJumpPlanner : IRelocation
{
    /// <summary>A smaller relative gain does not renew the search's patience.</summary>
    private const double GainThatMatters = 1e-5;

    /// <summary>Gains shrink slowly here, so only a shortfall of this many times the last one is hopeless.</summary>
    private const double HopelessShortfall = 50;

    private readonly LimitedAssignment assignment;
    private readonly ClusteringProblem problem;
    private readonly Deadline deadline;
    private readonly CenterDescent loop;
    private readonly Proposal jump;
    private double incumbent;
    private double previous;

    public PricedJumpPlanner(LimitedAssignment assignment, ClusteringProblem problem, Deadline deadline)
    {
        this.assignment = assignment;
        this.problem = problem;
        this.deadline = deadline;
        jump = new(assignment.Context.Columns);
        loop = new(deadline, IsPromising);
    }

    public int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null)
    {
        if (assignment.Centers.Count == 1)
            return trials;
        double start = assignment.Work;
        int trial = 0;
        for (int lastGain = 0; trial < trials && trial - lastGain < patience && assignment.Work - start < work;)
        {
            if (problem.Value <= 0 || deadline.Passed)
                break;
            Try(random);
            trial++;
            report?.Invoke(trial);
            lastGain = problem.Value < incumbent * (1 - GainThatMatters) ? trial : lastGain;
        }

        return trial;
    }

    private void Try(SeededRandom random)
    {
        incumbent = problem.Value;
        Solution before = assignment.Save();
        Plan(random);
        assignment.Move(jump);
        previous = problem.Value;
        loop.Run(problem);
        if (!assignment.Context.Objective.Policy.Accepts(problem.Value, incumbent))
            assignment.Restore(before);
    }

    private void Plan(SeededRandom random)
    {
        FitContext context = assignment.Context;
        int DrawCenter() => context.FixedCount + random.Next(assignment.Centers.Count - context.FixedCount);

        jump.Clear();
        (int center, int other) = (DrawCenter(), DrawCenter());
        if (center != other && assignment.Quota.DiffersByCenter && random.Next(2) == 0)
        {
            jump.Add(center, assignment.Centers[other]);
            jump.Add(other, assignment.Centers[center]);
        }
        else
        {
            // A cluster that would rather hold more rows needs help most.
            (int one, int two) = (random.Next(assignment.Rows.Count), random.Next(assignment.Rows.Count));
            jump.Add(
                center,
                assignment.Rows[assignment.Prices[assignment.Labels[one]] >= assignment.Prices[assignment.Labels[two]] ? one : two]
            );
        }

        for (int i = 0; i < jump.Labels.Count; i++)
            context.Constrain(jump.Labels[i], jump.Target(i));
    }

    private bool IsPromising(DescentStep step)
    {
        double gain = previous - step.Value;
        previous = step.Value;
        return step.Value - incumbent
            <= Math.Max(HopelessShortfall * gain, incumbent * assignment.Centers.Count / assignment.Rows.Count / 4);
    }
}
