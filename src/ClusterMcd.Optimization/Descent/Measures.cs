using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// The paper's ω and ω₂ at the last point. Each takes a subproblem for every active vertex, so it waits until it is read.
/// </summary>
internal sealed class Measures
{
    private readonly Lazy<double> omega;
    private readonly Lazy<double> omega2;

    public Measures(FunctionProblem problem)
    {
        LocalModel? model = problem.Model;
        int cap = problem.Options.MaxVertices;
        InnerProduct product = problem.FixedProduct;
        ConvexSet? steps = problem.Options.Constraints?.StepsFrom(problem.Point);
        double Largest(Func<Branch, SubproblemSolution> solve) =>
            model is null
                ? double.NaN
                : new BranchEnumeration(model, cap, mostOffset: 0).Branches.Max(branch => solve(branch).NormSquared);
        omega = new(() => Largest(branch => MinimumNormSubproblem.Solve(branch)));
        omega2 = new(() => Largest(branch => PppSubproblem.Solve(branch, product, steps, default)));
    }

    public double Omega => omega.Value;

    public double Omega2 => omega2.Value;
}
