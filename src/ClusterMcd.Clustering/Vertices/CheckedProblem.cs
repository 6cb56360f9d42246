using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// The problem of the last descent. Its last families are all active vertices, with gains computed from the rows alone, so coming
/// to rest is the check for a stationary point.
/// </summary>
internal sealed class CheckedProblem : IDescentProblem
{
    private readonly TiedVertices tied;

    public CheckedProblem(Assignment assignment, Truncation truncation)
    {
        Assignment = assignment;
        tied = new(assignment);
        CenterVertices[] own = assignment.Vertices(truncation);

        // All its own families come twice: as the steps left things, and then refreshed, which the first of them sees to.
        IVertexFamily[] families = [.. own, new Refreshed(assignment, own[0]), .. own[1..], tied];
        Families = families;
    }

    public Assignment Assignment { get; }

    public double Value => Assignment.Cost;

    public IReadOnlyList<IVertexFamily> Families { get; }

    /// <summary>The status that may be claimed once no family offers a step.</summary>
    public DescentStatus Verdict =>
        tied.IsComplete && !Assignment.Clusters.Any(cluster => cluster.GaveUp)
            ? DescentStatus.Stationary
            : DescentStatus.Unverified;

    /// <summary>
    /// Returns twice the active vertex's gain: ‖h‖² itself for the sum of squares, and at least ‖h‖² for the other objectives.
    /// </summary>
    public double Stationarity() => 2 * Assignment.ActiveGain();

    /// <summary>A family again, once all that was updated step by step has been computed afresh.</summary>
    private sealed class Refreshed(Assignment assignment, IVertexFamily family) : IVertexFamily
    {
        public int Truncate()
        {
            assignment.Refresh();

            // A subproblem gets only a cheap step while rows change hands, and the check needs it solved to the end.
            foreach (ref ClusterState state in assignment.States.AsSpan())
                state.RowsChanged = false;
            return family.Truncate();
        }

        public Direction Solve(int vertex) => family.Solve(vertex);

        public double ChangeAlong(int vertex, double length) => family.ChangeAlong(vertex, length);

        public void Move(int vertex, double length) => family.Move(vertex, length);
    }
}
