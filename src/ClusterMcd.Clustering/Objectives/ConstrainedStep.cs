using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Clustering.Objectives;

/// <summary>Hands a cluster's subproblem to the general solver, for sets that its own solver does not know.</summary>
internal static class ConstrainedStep
{
    /// <summary>Minimizes max (a + ⟨v, h⟩) + ½ρ|h|² over the set, and writes x + h.</summary>
    /// <returns>The most that any step could gain, by the dual. It is infinite if the solver failed.</returns>
    public static double Solve(ISupportOracle oracle, double rho, ConvexSet set, double[] center, Span<double> target)
    {
        SubproblemSolution solution = PppSubproblem.Solve(oracle, InnerProduct.Scalar(rho, center.Length), set.StepsFrom(center));
        set.Project(Dense.Step(center, 1, solution.Step)).CopyTo(target);
        return solution.Multipliers.Count > 0 ? -solution.Bound : double.PositiveInfinity;
    }
}
