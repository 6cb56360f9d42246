using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Centers, one after the other, and their cost on the rows searched.</summary>
internal sealed record Solution(double[] Centers, double Cost);

/// <summary>One line of search: an assignment that is descended, relocated, and restarted from other centers.</summary>
internal sealed class Searcher
{
    // Minima differ by far more than this, and the last descent finishes the one that wins.
    private const double Tolerance = 1e-4;

    private readonly DescentLoop loop;

    public Searcher(FitContext context, RowMatrix rows, double[] centers, double mu, Deadline deadline)
    {
        Assignment = new(context, rows, centers);
        Problem = new(Assignment, mu > 0 ? int.MaxValue : 0) { Tolerance = Tolerance };
        Relocation = new(Problem, mu, deadline);
        loop = new(new FixedStep()) { Mu = _ => mu, Deadline = deadline };
    }

    public LocalAssignment Assignment { get; }

    public ClusteringProblem Problem { get; }

    public Relocation Relocation { get; }

    public Solution Current => new([.. Assignment.Centers.Values], Assignment.Cost);

    public DescentStatus Descend() => loop.Run(Problem);
}
