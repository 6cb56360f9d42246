using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>One line of search: an assignment that is descended, relocated, and restarted from other centers.</summary>
internal sealed class Searcher
{
    private readonly CenterDescent loop;

    public Searcher(FitContext context, Assigner assigner, double[] centers, double mu, Deadline deadline)
    {
        Assignment = assigner.Assign(context, new(centers));
        Problem = ClusteringProblem.Searching(Assignment, mu);
        Relocation = new(Assignment, Problem, deadline);
        loop = new(deadline);
    }

    public LocalAssignment Assignment { get; }

    public ClusteringProblem Problem { get; }

    public Relocation Relocation { get; }

    public Solution Current => Assignment.Save();

    public void Descend() => loop.Run(Problem);
}
