using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>A clustering objective as a problem of the descent loop. Methods differ only in their families of vertices.</summary>
internal sealed class ClusteringProblem(Assignment assignment, Truncation truncation) : IDescentProblem
{
    /// <summary>
    /// The tolerance of a descent in a search, as a share of a cluster's cost. Minima differ by far more, and the last descent
    /// finishes the one that wins.
    /// </summary>
    private const double SearchTolerance = 1e-4;

    public double Value => assignment.Cost;

    public IReadOnlyList<IVertexFamily> Families { get; } = assignment.Vertices(truncation);

    /// <summary>Makes the problem of a descent that serves a search: it leaves small gains, and checks nothing.</summary>
    public static ClusteringProblem Searching(Assignment assignment, double mu) => new(assignment, new(mu, SearchTolerance));

    /// <summary>Makes the problem whose descent is Lloyd's algorithm: unit steps along the active vertex.</summary>
    public static ClusteringProblem Lloyd(Assignment assignment) =>
        new(assignment, new(Mu: 0) { StepPolicy = StepPolicy.Classic });

    /// <summary>Makes the problem whose descent adds Hartigan's moves of single rows to Lloyd's steps.</summary>
    public static ClusteringProblem Hartigan(Assignment assignment) =>
        new(assignment, new(double.PositiveInfinity, MostRows: 1) { StepPolicy = StepPolicy.Classic });
}
