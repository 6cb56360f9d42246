using ClusterMcd.Analysis;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks;

internal static class NonsmoothTable
{
    /// <summary>A Markdown table of iterations / evaluations at the default options.</summary>
    public static void Print()
    {
        Console.WriteLine("| problem | n | QR-MCD | MCD | primal |\n|---|--:|--:|--:|--:|");
        foreach (NonsmoothProblem problem in NonsmoothCatalog.All)
        {
            IEnumerable<string> cells = Enum.GetValues<DescentMethod>()
                .Select(method =>
                {
                    DescentResult found = Minimizer.Minimize(problem.Function, problem.Start, new() { Method = method });
                    double error = problem.Error(found.Value);
                    return $"{found.Iterations:N0} / {found.Evaluations:N0}"
                        + (found.Status == DescentStatus.Stationary ? "" : $", {Names.Of(found.Status)}")
                        + (error <= 1e-6 ? "" : $", **miss {error:0e0}**");
                });
            Console.WriteLine($"| {problem.Name} | {problem.Start.Length} | {string.Join(" | ", cells)} |");
        }
    }
}
