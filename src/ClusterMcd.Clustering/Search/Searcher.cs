using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Centers, one after the other, and their cost on the rows searched.</summary>
internal sealed record Solution(double[] Centers, double Cost);

/// <summary>One line of search: an assignment that is descended, relocated, and restarted from other centers.</summary>
internal sealed class Searcher
{
    private readonly DescentLoop loop;

    public Searcher(FitContext context, RowStore rows, double[] centers, double mu, Deadline deadline)
    {
        Assignment = Layout.For(context, rows, centers.Length / rows.Columns).Assign(context, rows, centers);
        Problem = ClusteringProblem.Searching(Assignment, mu);
        Relocation = Assignment.Relocations(Problem, deadline);
        loop = new(new FixedStep()) { Deadline = deadline };
    }

    public LocalAssignment Assignment { get; }

    public ClusteringProblem Problem { get; }

    public IRelocation Relocation { get; }

    public Solution Current => new([.. Assignment.Centers.Values], Assignment.Cost);

    public void Descend() => loop.Run(Problem);
}
