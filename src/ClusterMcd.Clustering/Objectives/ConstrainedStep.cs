using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Clustering.Objectives;

/// <summary>Hands a cluster's subproblem to the general solver, for sets that its own solver does not know.</summary>
internal static class ConstrainedStep
{
    /// <summary>Minimizes max (a + ⟨v, h⟩) + ½ρ|h|² over the set, and writes x + h.</summary>
    public static void Solve(ISupportOracle oracle, double rho, ConvexSet set, double[] center, Span<double> target)
    {
        double[] step = PppSubproblem.Solve(oracle, InnerProduct.Scalar(rho, center.Length), set.StepsFrom(center)).Step;
        set.Project(Dense.Step(center, 1, step)).CopyTo(target);
    }
}
