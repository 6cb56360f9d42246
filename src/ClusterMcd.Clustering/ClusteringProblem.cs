using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering;

/// <summary>A clustering objective as a problem of the descent loop: the active vertex, then boundary vertices, then ties.</summary>
internal sealed class ClusteringProblem : IDescentProblem
{
    /// <summary>Any step below 2 descends. This one saves about a third of the iterations.</summary>
    private const double Stretch = 1.7;

    private readonly ActiveVertex active;
    private readonly TiedVertices tied;
    private readonly IVertexFamily[] families;
    private readonly Proposal proposal;
    private readonly bool classic;
    private int offering;

    /// <param name="assignment">The current point.</param>
    /// <param name="longestPrefix">The most rows that a boundary vertex moves; 0 for no boundary vertices.</param>
    /// <param name="classic">Unit steps of all centers and no look at ties, as in Lloyd's and Hartigan's algorithms.</param>
    /// <param name="boundaryWork">The work after which boundary vertices are no longer tried.</param>
    public ClusteringProblem(
        Assignment assignment,
        int longestPrefix,
        bool classic = false,
        double boundaryWork = double.PositiveInfinity
    )
    {
        (Assignment, this.classic) = (assignment, classic);
        active = new(assignment, classic);
        tied = new(assignment, active);
        families =
            longestPrefix > 0 && assignment is LocalAssignment local
                ? [active, new BoundaryVertices(local, longestPrefix) { WorkLimit = boundaryWork }, tied]
                : [active, tied];
        proposal = new(assignment.Context.Columns);
    }

    public Assignment Assignment { get; }

    /// <summary>
    /// 0 for a descent to a checked stationary point. Otherwise the descent serves a search: it leaves gains below this share
    /// of the mean cluster cost and checks nothing.
    /// </summary>
    public double Tolerance { get; init; }

    public double Value => Assignment.Cost;

    public int FamilyCount => Tolerance > 0 || classic ? families.Length - 1 : families.Length;

    public bool Diverged => false;

    public int Truncate(int family, double nu, double mu)
    {
        proposal.Clear();
        offering = family;
        families[family]
            .Propose(proposal, mu, Tolerance * Value / (Assignment.Context.Objective.IsMaximum ? 1 : Assignment.Centers.Count));
        return proposal.Labels.Count > 0 ? 1 : 0;
    }

    public Direction Solve(int vertex) =>
        new(proposal.Offset, -proposal.Gain, 2 * (proposal.Gain + proposal.Offset), proposal.StretchGain > 0 ? Stretch : 1);

    /// <summary>An upper bound, from f ≤ f_λ. A stretched center keeps α(2 − α) of its gain.</summary>
    public double ChangeAlong(int vertex, double length) => proposal.StretchGain * (length - 1) * (length - 1) - proposal.Gain;

    public void Move(int vertex, double length)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
        {
            int label = proposal.Labels[i];
            bool final = offering == 0 && !proposal.Stretches[i] && active.IsFinal(label);
            Assignment.States[label].Solve = final ? SolveState.Settled : SolveState.Unsolved;
            Span<double> target = proposal.Stretches[i] ? proposal.Target(i) : [];
            for (int column = 0; column < target.Length; column++)
            {
                // Rounding could stretch a step of a few last digits to twice its length or more, which gains nothing.
                double from = Assignment.Centers[label][column];
                if (!Kernels.Exact.IsRounding(from, target[column]))
                    target[column] += (length - 1) * (target[column] - from);
            }
        }

        Assignment.Move(proposal);
    }

    /// <summary>Steps along a vertex that need not descend, for a search to descend from.</summary>
    public void Jump(Proposal jump)
    {
        foreach (int label in jump.Labels.Span)
            Assignment.States[label].Solve = SolveState.Unsolved;
        Assignment.Move(jump);
    }

    public DescentStatus Verdict() =>
        FamilyCount == families.Length && tied.IsComplete ? DescentStatus.Stationary : DescentStatus.Unverified;

    public double Stationarity() => active.Stationarity();
}
