using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>The current assignment, which has b = 0. For the sum of squares, a unit step along it is Lloyd's.</summary>
internal sealed class ActiveVertex : IVertexFamily
{
    // A small cluster's mean jumps with each row, so stretching its step only makes it swing.
    private const int StretchFromRows = 12;

    // A center waits while its gain is below this share of the largest, which keeps a disturbance local.
    private const double WaitingShare = 0.05;

    private readonly Assignment assignment;
    private readonly bool classic;
    private readonly double[] targets;
    private readonly Improvement[] improvements;
    private readonly Buffer<int> unsolved = new();
    private readonly Action<int, int> solve;
    private double currentTolerance;

    public ActiveVertex(Assignment assignment, bool classic)
    {
        (this.assignment, this.classic) = (assignment, classic);
        targets = new double[assignment.Centers.Values.Length];
        improvements = new Improvement[assignment.Centers.Count];
        solve = (index, _) => Solve(unsolved[index], currentTolerance);
    }

    public void Propose(Proposal proposal, double mu, double tolerance)
    {
        if (FillEmptyCluster(proposal))
            return;
        double threshold = (classic ? 0 : WaitingShare) * SolveChanged(tolerance);
        for (int label = 0; label < improvements.Length; label++)
        {
            ref ClusterState state = ref assignment.States[label];
            Improvement improvement = improvements[label];
            if (state.Solve != SolveState.Solved || improvement.Gain < threshold)
                continue;

            // Stretching anticipates rows that will follow the center. Where none did last time, the exact step is best.
            bool stretches =
                !classic && improvement.CanStretch && state.RowsChanged && assignment.Clusters[label].Count >= StretchFromRows;
            proposal.Add(label, Target(label), stretches);
            proposal.Gain += improvement.Gain;
            proposal.StretchGain += stretches ? improvement.Gain : 0;
        }
    }

    /// <summary>Whether a center that took its proposed step has nothing more to gain from the same rows.</summary>
    public bool IsFinal(int label) => improvements[label].IsFinal;

    /// <summary>Twice the gain: ‖h‖² itself for the sum of squares, and at least ‖h‖² for the other objectives.</summary>
    public double Stationarity()
    {
        double gain = 0;
        for (int label = 0; label < improvements.Length; label++)
        {
            Solve(label, double.PositiveInfinity);
            assignment.States[label].Solve = SolveState.Unsolved;
            gain += Math.Max(0, improvements[label].Gain);
        }

        return 2 * gain;
    }

    private Span<double> Target(int label) => targets.AsSpan(label * assignment.Context.Columns, assignment.Context.Columns);

    private void Solve(int label, double tolerance) =>
        improvements[label] = assignment.Clusters[label].Solve(assignment.MembersOf(label), Target(label), tolerance);

    /// <summary>Solves the subproblems of the clusters that changed, and returns the largest gain on offer.</summary>
    private double SolveChanged(double tolerance)
    {
        FitContext context = assignment.Context;
        unsolved.Clear();
        long rows = 0;
        bool rowsChanged = false;
        for (int label = 0; label < improvements.Length; label++)
        {
            rowsChanged |= assignment.States[label].RowsChanged;
            if (assignment.States[label].Solve != SolveState.Unsolved)
                continue;
            unsolved.Add(label);
            rows += assignment.Clusters[label].Count;
        }

        // While rows still change hands, solving a subproblem to the end would be wasted.
        currentTolerance = rowsChanged ? double.PositiveInfinity : tolerance;
        context.Runner.For(unsolved.Count, context.Objective.IsSummable ? 0 : context.ReadWork(rows), solve);
        foreach (int label in unsolved.Span)
        {
            Cluster cluster = assignment.Clusters[label];
            assignment.Work += context.ReadWork(4 + improvements[label].Passes * (cluster.Count + 20.0));
            assignment.States[label].Solve =
                improvements[label].Gain > Math.Max(tolerance, cluster.Negligible) ? SolveState.Solved : SolveState.Settled;
        }

        double largest = 0;
        for (int label = 0; label < improvements.Length; label++)
        {
            if (assignment.States[label].Solve == SolveState.Solved)
                largest = Math.Max(largest, improvements[label].Gain);
        }

        return largest;
    }

    /// <summary>A center without rows has h = 0. It is offered the costliest row of the costliest cluster instead.</summary>
    private bool FillEmptyCluster(Proposal proposal)
    {
        FitContext context = assignment.Context;
        for (int empty = context.FixedCount; empty < improvements.Length; empty++)
        {
            if (assignment.States[empty].Solve != SolveState.Unsolved || assignment.Clusters[empty].Count > 0)
                continue;
            for (int donor = Costliest(double.PositiveInfinity); donor >= 0; donor = Costliest(assignment.Clusters[donor].Cost))
            {
                if (assignment.CostliestRow(donor) is not { } row)
                    continue;
                row.Values.CopyTo(Target(empty));
                context.Constrain(empty, Target(empty));
                double before = context.Objective.RowCost(assignment.Centers.Measure(row.Values, donor), row.Weight);
                double after = context.Objective.RowCost(Exact.Measure(context.Metric, row.Values, Target(empty)), row.Weight);
                if (after >= before * (1 - 1e-9))
                    continue;
                improvements[empty] = new(before - after, IsFinal: false);
                proposal.Add(empty, Target(empty));
                proposal.Gain = before - after;
                return true;
            }
        }

        return false;
    }

    private int Costliest(double below)
    {
        (int best, double highest) = (-1, 0);
        for (int label = 0; label < assignment.Clusters.Length; label++)
        {
            double cost = assignment.Clusters[label].Cost;
            if (cost > highest && cost < below)
                (best, highest) = (label, cost);
        }

        return best;
    }
}
