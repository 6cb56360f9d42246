using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>The last descent. Its families end with all active vertices, priced from the rows alone, so its rest is a check.</summary>
internal sealed class CheckedProblem : IDescentProblem
{
    private readonly ActiveVertex active;
    private readonly TiedVertices tied;

    public CheckedProblem(Assignment assignment, Truncation truncation)
    {
        Assignment = assignment;
        active = new(assignment, Pace.Eager);
        tied = new(assignment);
        IVertexFamily[] families = [active, .. assignment.Vertices(truncation), new Refreshed(assignment, active), tied];
        Families = families;
    }

    public Assignment Assignment { get; }

    public double Value => Assignment.Cost;

    public IReadOnlyList<IVertexFamily> Families { get; }

    /// <summary>What may be claimed once no family offers a step.</summary>
    public DescentStatus Verdict => tied.IsComplete ? DescentStatus.Stationary : DescentStatus.Unverified;

    public double Stationarity() => active.Stationarity();

    /// <summary>The active vertex again, once all that was updated step by step has been computed afresh.</summary>
    private sealed class Refreshed(Assignment assignment, ActiveVertex active) : IVertexFamily
    {
        public int Truncate()
        {
            assignment.Refresh();
            return active.Truncate();
        }

        public Direction Solve(int vertex) => active.Solve(vertex);

        public double ChangeAlong(int vertex, double length) => active.ChangeAlong(vertex, length);

        public void Move(int vertex, double length) => active.Move(vertex, length);
    }
}
