using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>Which centers take an active vertex's step, and how far.</summary>
/// <param name="WaitingShare">A center waits while its gain is below this share of the largest.</param>
/// <param name="StretchFromRows">A cluster of at least this many rows may step beyond its optimum.</param>
internal sealed record StepPolicy(double WaitingShare, long StretchFromRows)
{
    /// <summary>
    /// The descent's usual policy. Waiting keeps a disturbance local. Small clusters do not stretch, since their means jump with
    /// each row and would swing.
    /// </summary>
    public static StepPolicy Eager { get; } = new(0.05, 12);

    /// <summary>Unit steps of all centers, as in Lloyd's algorithm.</summary>
    public static StepPolicy Classic { get; } = new(0, long.MaxValue);
}

/// <summary>
/// The family of the current assignment alone, which has b = 0. For the sum of squares, a unit step along it is Lloyd's.
/// </summary>
internal sealed class ActiveVertex : CenterVertices
{
    private readonly StepPolicy stepPolicy;
    private readonly double[] targets;
    private readonly Improvement[] improvements;
    private readonly Buffer<int> unsolved = new();
    private readonly Action<int, int> solve;
    private double solverTolerance;
    private long unsolvedRows;

    public ActiveVertex(Assignment assignment, StepPolicy stepPolicy, double tolerance = 0)
        : base(assignment, tolerance)
    {
        this.stepPolicy = stepPolicy;
        targets = new double[assignment.Centers.Values.Length];
        improvements = new Improvement[assignment.Centers.Count];
        solve = (index, _) => SolveCluster(unsolved[index], solverTolerance);
    }

    /// <summary>Lists the clusters that changed. The others have h = 0, or a step that is still waiting.</summary>
    public override int Truncate()
    {
        unsolved.Clear();
        unsolvedRows = 0;
        bool rowsChanged = false;
        bool waiting = false;
        for (int label = 0; label < improvements.Length; label++)
        {
            ref ClusterState state = ref Assignment.States[label];
            rowsChanged |= state.RowsChanged;
            waiting |= state.Solve == SolveState.Solved;
            if (state.Solve != SolveState.Unsolved)
                continue;
            unsolved.Add(label);
            unsolvedRows += Assignment.Clusters[label].Count;
        }

        // While rows still change hands, solving a subproblem to the end would be wasted.
        solverTolerance = rowsChanged ? double.PositiveInfinity : LeastGain;
        return waiting || unsolved.Count > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
        double threshold = stepPolicy.WaitingShare * SolveChanged();
        for (int label = 0; label < improvements.Length; label++)
        {
            ref ClusterState state = ref Assignment.States[label];
            Improvement improvement = improvements[label];
            if (state.Solve != SolveState.Solved || improvement.Gain < threshold)
                continue;

            // Stretching anticipates rows that will follow the center. Where none did last time, the exact step is best.
            bool isLarge = Assignment.Clusters[label].Count >= stepPolicy.StretchFromRows;
            bool stretches = improvement.CanStretch && state.RowsChanged && isLarge;
            StepKind unstretched = improvement.IsFinal ? StepKind.Final : StepKind.Plain;
            StepKind kind = stretches ? StepKind.Stretched : unstretched;
            proposal.Add(label, Target(label), kind);
            proposal.Gain += improvement.Gain;
            proposal.StretchGain += stretches ? improvement.Gain : 0;
        }
    }

    private Span<double> Target(int label) => targets.AsSpan(label * Context.Columns, Context.Columns);

    private void SolveCluster(int label, double tolerance) =>
        improvements[label] = Assignment.Clusters[label].Solve(Assignment.MembersOf(label), Target(label), tolerance);

    /// <summary>Solves the subproblems of the clusters that changed, and returns the largest gain on offer.</summary>
    private double SolveChanged()
    {
        double tolerance = LeastGain;
        Context.Runner.For(unsolved.Count, Context.Objective.IsSummable ? 0 : Context.Work.Read(unsolvedRows), solve);
        foreach (int label in unsolved.Span)
        {
            Cluster cluster = Assignment.Clusters[label];
            Assignment.Work += Context.Work.Solve(improvements[label].Passes, cluster.Count);
            Assignment.States[label].Solve =
                improvements[label].Gain > Math.Max(tolerance, cluster.Negligible) ? SolveState.Solved : SolveState.Settled;
        }

        double largest = 0;
        for (int label = 0; label < improvements.Length; label++)
        {
            if (Assignment.States[label].Solve == SolveState.Solved)
                largest = Math.Max(largest, improvements[label].Gain);
        }

        return largest;
    }
}
