using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Benchmarks;

internal sealed record NonsmoothProblem(string Name, Function Function, double[] Start, double Optimum)
{
    /// <summary>Relative, or absolute where the optimum is below 1 in size.</summary>
    public double Error(double value) => Math.Abs(value - Optimum) / Math.Max(1, Math.Abs(Optimum));
}

/// <summary>Classic problems from the Lukšan–Vlček collection and its relatives, with their known optimal values.</summary>
internal static class NonsmoothCatalog
{
    public static IReadOnlyList<NonsmoothProblem> All { get; } =
    [
        Problem("cb2", [2, 2], 1.9522245, (x, _) =>
            Max(Sq(x[0]) + Pow(x[1], 4), Sq(2 - x[0]) + Sq(2 - x[1]), 2 * Exp(x[1] - x[0]))
        ),
        Problem("crescent", [-1.5, 2], 0, (x, _) => Max(Sq(x[0]) + Sq(x[1] - 1) + x[1] - 1, -Sq(x[0]) - Sq(x[1] - 1) + x[1] + 1)),
        Problem("demyanov-malozemov", [1, 1], -3, (x, s) => Max(5 * x[0] + x[1], -5 * x[0] + x[1], s + 4 * x[1])),
        Problem("ql", [-1, 5], 7.2, (x, s) => s + 10 * Max(0, 4 - 4 * x[0] - x[1], 6 - x[0] - 2 * x[1])),
        Problem("mifflin1", [0.8, 0.6], -1, (x, s) => -x[0] + 20 * Max(s - 1, 0)),
        Problem("mifflin2", [-1, -1], -1, (x, s) => -x[0] + 2 * (s - 1) + 1.75 * Abs(s - 1)),
        Problem("spiral", [1.41831, -4.79462], 0, (x, s) => Spiral(x, Sqrt(s)) + 0.005 * s),
        Problem("evd52", [1, 1, 1], 3.5997193, Evd52),
        Problem("rosen-suzuki", new double[4], -44, RosenSuzuki),
        Problem("davidon2", [25, 5, -5, -1], 115.70644, (x, _) => Max(Enumerable.Range(1, 20).Select(i => Davidon(x, i / 5.0)))),
        Problem("maxquad", new double[10], -0.8414083, (x, _) => Max(Enumerable.Range(1, 5).Select(k => Quadratic(x, k)))),
        Problem("maxq", Signed(20), 0, (x, _) => Max(x.Select(Sq))),
        Problem("maxl", Signed(20), 0, (x, _) => Max(x.Select(Abs))),
        Problem("goffin", [.. Enumerable.Range(1, 50).Select(i => i - 25.5)], 0, (x, _) => 50 * Max(x) - Sum(x)),
    ];

    private static NonsmoothProblem Problem(
        string name,
        double[] start,
        double optimum,
        Func<Function[], Function, Function> build
    )
    {
        Function[] x = Variables(start.Length);
        return new(name, build(x, Sum(x.Select(Sq))), start, optimum);
    }

    private static Function Sq(Function f) => f * f;

    private static double[] Signed(int count) => [.. Enumerable.Range(1, count).Select(i => i <= count / 2 ? i : -(double)i)];

    private static Function Spiral(Function[] x, Function r) => Max(Sq(x[0] - r * Cos(r)), Sq(x[1] - r * Sin(r)));

    private static Function Evd52(Function[] x, Function s) =>
        Max(
            s - 1,
            Sq(x[0]) + Sq(x[1]) + Sq(x[2] - 2),
            Sum(x) - 1,
            x[0] + x[1] - x[2] + 1,
            2 * Pow(x[0], 3) + 6 * Sq(x[1]) + 2 * Sq(5 * x[2] - x[0] + 1),
            Sq(x[0]) - 9 * x[2]
        );

    private static Function RosenSuzuki(Function[] x, Function s) =>
        s
        + Sq(x[2])
        + Linear([-5, -5, -21, 7], x)
        + 10
            * Max(
                0,
                s + Linear([1, -1, 1, -1], x) - 8,
                s + Sq(x[1]) + Sq(x[3]) - x[0] - x[3] - 10,
                s - Sq(x[3]) + Linear([2, -1, 0, -1], x) - 5
            );

    private static Function Davidon(Function[] x, double t) =>
        Sq(x[0] + x[1] * t - Math.Exp(t)) + Sq(x[2] + x[3] * Math.Sin(t) - Math.Cos(t));

    private static Function Quadratic(Function[] x, int k)
    {
        double OffDiagonal(int i, int j) =>
            i == j ? 0 : Math.Exp((double)Math.Min(i, j) / Math.Max(i, j)) * Math.Cos(i * j) * Math.Sin(k);
        int[] range = [.. Enumerable.Range(1, x.Length)];
        double Entry(int i, int j) =>
            i != j ? OffDiagonal(i, j) : i / 10.0 * Math.Abs(Math.Sin(k)) + range.Sum(l => Math.Abs(OffDiagonal(i, l)));
        return Sum(
            range.Select(i => x[i - 1] * (Linear(range.Select(j => Entry(i, j)), x) - Math.Exp((double)i / k) * Math.Sin(i * k)))
        );
    }
}
