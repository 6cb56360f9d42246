using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Clustering;

/// <summary>The clustering objectives built by the calculus, for the general solver to check the specialized ones.</summary>
internal static class CalculusTwin
{
    /// <summary>A row's cost as a function of a center. That of k-center is squared, and that of cosine holds on the unit ball.</summary>
    public static Function RowCost(Objective objective, double[] row, Function[] center)
    {
        Function[] offsets = [.. center.Zip(row, (x, a) => x - a)];
        return objective switch
        {
            Objective.KMedians => Sum(offsets.Select(Abs)),
            Objective.Weber => Norm(offsets),
            Objective.Cosine => 1 - Linear(row, center) / Dense.Norm(row),
            _ => Sum(offsets.Select(offset => offset * offset)),
        };
    }

    public static Function ClusterCost(
        Objective objective,
        IEnumerable<(double[] Row, double Weight)> members,
        Function[] center
    ) =>
        objective == Objective.KCenter
            ? Max(members.Select(member => RowCost(objective, member.Row, center)))
            : Sum(members.Select(member => member.Weight * RowCost(objective, member.Row, center)));

    public static Branch[] Branches(Function f, double[] x) =>
        new BranchEnumeration(new LocalModel(f.At(x), double.PositiveInfinity, double.PositiveInfinity), 10_000).Branches;

    public static SubproblemSolution Solve(Branch branch, double[] x, double[] diagonal, ConvexSet? set = null)
    {
        double[,] matrix = new double[x.Length, x.Length];
        for (int i = 0; i < x.Length; i++)
            matrix[i, i] = diagonal[i];
        return PppSubproblem.Solve(branch, InnerProduct.FromMatrix(matrix, x.Length), set?.StepsFrom(x), default);
    }

    /// <summary>The least cost of one cluster, by the general minimizer.</summary>
    public static double Least(Objective objective, (double[] Row, double Weight)[] members, ConvexSet? set = null)
    {
        if (members.Length == 0)
            return 0;
        double[] start = new double[members[0].Row.Length];
        set = objective == Objective.Cosine ? ConvexSet.Ball(start, 1) : set;
        double value = Minimizer
            .Minimize(ClusterCost(objective, members, Variables(start.Length)), start, new() { Constraints = set })
            .Value;
        return objective == Objective.KCenter ? Math.Sqrt(value) : value;
    }
}
