using System.Diagnostics;
using ClusterMcd.Analysis;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks;

internal static class NonsmoothTable
{
    /// <summary>A Markdown table of iterations / evaluations.</summary>
    public static void Print()
    {
        DescentOptions[] methods =
        [
            new(),
            new() { Adaptive = false },
            new() { Method = DescentMethod.Mcd },
            new() { Method = DescentMethod.Primal },
        ];
        Console.WriteLine("| problem | n | default | plain QR-MCD | MCD | primal |\n|---|--:|--:|--:|--:|--:|");
        foreach (NonsmoothProblem problem in NonsmoothCatalog.All)
        {
            IEnumerable<string> cells = methods.Select(options =>
            {
                DescentResult found = Minimizer.Minimize(problem.Function, problem.Start, options);
                return $"{found.Iterations:N0} / {found.Evaluations:N0}{Remarks(found, problem.Error(found.Value), 1e-6)}";
            });
            Console.WriteLine($"| {problem.Name} | {problem.Start.Length} | {string.Join(" | ", cells)} |");
        }
    }

    /// <summary>A Markdown table of the seconds until each run ended, at the default options with a limit of ten.</summary>
    public static void PrintLarge()
    {
        int[] sizes = [10, 50, 200, 1000];
        Console.WriteLine($"| problem | {string.Join(" | ", sizes.Select(n => $"n = {n:N0}"))} |\n|---|--:|--:|--:|--:|");
        foreach (var row in sizes.SelectMany(LargeCatalog.Of).GroupBy(problem => problem.Name))
            Console.WriteLine($"| {row.Key} | {string.Join(" | ", row.Select(Time))} |");
    }

    /// <summary>
    /// Fits the last column of a CSV by least absolute deviations, and prints the cost and the seconds, building included.
    /// </summary>
    public static void PrintDeviations(string path)
    {
        double[][] rows = [.. File.ReadLines(path).Select(line => Array.ConvertAll(line.Split(','), double.Parse))];
        long started = Stopwatch.GetTimestamp();
        Function[] x = Function.Variables(rows[0].Length - 1);
        Function f = Function.Sum(rows.Select(row => Function.Abs(Function.Linear(row[..^1], x) - row[^1])));
        DescentResult found = Minimizer.Minimize(f, new double[x.Length]);
        Console.WriteLine($"{found.Value} {Stopwatch.GetElapsedTime(started).TotalSeconds} {Names.Of(found.Status)}");
    }

    private static string Time(NonsmoothProblem problem)
    {
        long started = Stopwatch.GetTimestamp();
        DescentResult found = Minimizer.Minimize(problem.Function, problem.Start, new() { TimeLimit = TimeSpan.FromSeconds(10) });
        double error = (found.Value - problem.Optimum) / (1 + Math.Abs(problem.Optimum));
        return $"{Stopwatch.GetElapsedTime(started).TotalSeconds:0.00}{Remarks(found, error, 1e-4)}";
    }

    private static string Remarks(DescentResult found, double error, double allowed) =>
        (found.Status == DescentStatus.Stationary ? "" : $", {Names.Of(found.Status)}")
        + (error <= allowed ? "" : $", **miss {error:0e0}**");
}
