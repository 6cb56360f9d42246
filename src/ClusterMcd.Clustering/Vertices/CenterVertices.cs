using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// A family of vertices of a clustering objective. It finds their gains from per-cluster sums without forming them. Those that
/// concern different clusters combine into one vertex whose gain is the sum, so it lists one vertex or none.
/// </summary>
/// <param name="assignment">The current point.</param>
/// <param name="tolerance">Gains below this share of a cluster's part of f are left.</param>
internal abstract class CenterVertices(Assignment assignment, double tolerance) : IVertexFamily
{
    /// <summary>
    /// The step size of a stretched center. Any step below 2 descends, and this one saves about a third of the iterations.
    /// </summary>
    private const double Stretch = 1.7;

    private readonly Proposal proposal = new(assignment.Context.Columns);

    protected Assignment Assignment => assignment;

    protected FitContext Context => assignment.Context;

    /// <summary>The tolerance in the units of f.</summary>
    protected double LeastGain => Context.Objective.Policy.PerCluster(tolerance * assignment.Cost, assignment.Centers.Count);

    /// <summary>Lists the vertices that are worth solving, and returns their number, which is 0 or 1.</summary>
    public abstract int Truncate();

    /// <summary>
    /// Solves the listed vertex's subproblem, and keeps its proposal for the step. In each cluster's own inner product, φ = b −
    /// ½‖h‖².
    /// </summary>
    public Direction Solve(int vertex)
    {
        proposal.Clear();
        SolveInto(proposal);
        double maxLength = 0;
        if (proposal.Gain != 0)
            maxLength = proposal.StretchGain > 0 ? Stretch : 1;
        return new(proposal.Offset, -proposal.Gain, 2 * (proposal.Gain + proposal.Offset), maxLength);
    }

    /// <summary>
    /// Returns an upper bound on the change of f along a step of this length, from f ≤ f_λ. A stretched center keeps α(2 − α) of
    /// its gain.
    /// </summary>
    public double ChangeAlong(int vertex, double length) => proposal.StretchGain * (length - 1) * (length - 1) - proposal.Gain;

    public void Move(int vertex, double length)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
        {
            if (proposal.Kinds[i] == StepKind.Stretched)
                Extend(assignment.Centers[proposal.Labels[i]], proposal.Target(i), length);
        }

        Take(proposal);
    }

    /// <summary>Solves the subproblems of the listed vertex. Leaves the proposal empty when they gain too little.</summary>
    protected abstract void SolveInto(Proposal proposal);

    /// <summary>Takes the step: moves the centers to the proposal's targets, and reassigns the rows.</summary>
    protected virtual void Take(Proposal proposal) => assignment.Move(proposal);

    /// <summary>Moves a target so that the step to it is this many times as long.</summary>
    private static void Extend(ReadOnlySpan<double> from, Span<double> target, double length)
    {
        for (int column = 0; column < target.Length; column++)
        {
            // Rounding could stretch a step of a few last digits to twice its length or more, which gains nothing.
            if (!Exact.IsRounding(from[column], target[column]))
                target[column] += (length - 1) * (target[column] - from[column]);
        }
    }
}

/// <summary>How far an assignment's families may look, and step.</summary>
/// <param name="Mu">The paper's μ: the most that a row may cost more, for each unit of its weight.</param>
/// <param name="Tolerance">Gains below this share of a cluster's part of f are left.</param>
/// <param name="MostRows">The most rows that one vertex moves between two clusters.</param>
/// <param name="WorkCap">The assignment's work after which families that need a pass for little gain are closed.</param>
internal sealed record Truncation(
    double Mu,
    double Tolerance = 0,
    int MostRows = int.MaxValue,
    double WorkCap = double.PositiveInfinity
)
{
    public StepPolicy StepPolicy { get; init; } = StepPolicy.Eager;
}
