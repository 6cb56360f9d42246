using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Benchmarks;

/// <summary>The ten problems of any size by Haarala, Miettinen and Mäkelä.</summary>
internal static class LargeCatalog
{
    /// <summary>Chained Mifflin 2 has no formula for its optimum. The last two values are the lowest known, and not proven.</summary>
    private static readonly Dictionary<int, double> Mifflin = new()
    {
        [10] = -6.5146,
        [50] = -34.795,
        [200] = -140.86,
        [1000] = -706.55,
    };

    public static IEnumerable<NonsmoothProblem> Of(int n)
    {
        Function[] x = Variables(n);
        double[] Start(Func<int, double> entry) => [.. Enumerable.Range(1, n).Select(entry)];
        Function Chain(Func<Function, Function, Function> link) => Sum(x.Zip(x[1..], link));
        Function MaxOfChains(Func<Function, Function, Function[]> pieces) =>
            Max(Enumerable.Range(0, pieces(x[0], x[1]).Length).Select(i => Chain((a, b) => pieces(a, b)[i])));
        double[] zigzag = Start(i => i % 2 == 1 ? -1.5 : 2);

        yield return new("maxq", Max(x.Select(Square)), Start(i => i <= n / 2 ? i : -i), 0);
        yield return new("mxhilb", Max(x.Select((_, i) => Abs(Linear(Start(j => 1.0 / (i + j)), x)))), Start(_ => 1), 0);
        yield return new(
            "chained lq",
            Chain((a, b) => Max(-a - b, -a - b + Circle(a, b))),
            Start(_ => -0.5),
            -(n - 1) * Math.Sqrt(2)
        );
        yield return new("chained cb3 I", Chain((a, b) => Max(Cb3(a, b))), Start(_ => 2), 2 * (n - 1));
        yield return new("chained cb3 II", MaxOfChains(Cb3), Start(_ => 2), 2 * (n - 1));
        yield return new("active faces", Max(x.Append(Sum(x)).Select(t => Log(Abs(t) + 1))), Start(_ => 1), 0);
        yield return new(
            "brown 2",
            Chain((a, b) => Pow(Abs(a), b * b + 1) + Pow(Abs(b), a * a + 1)),
            Start(i => i % 2 == 1 ? -1 : 1),
            0
        );
        yield return new(
            "chained mifflin 2",
            Chain((a, b) => -a + 2 * Circle(a, b) + 1.75 * Abs(Circle(a, b))),
            Start(_ => -1),
            Mifflin[n]
        );
        yield return new("chained crescent I", MaxOfChains(Crescent), zigzag, 0);
        yield return new("chained crescent II", Chain((a, b) => Max(Crescent(a, b))), zigzag, 0);
    }

    private static Function Square(Function f) => f * f;

    private static Function Circle(Function a, Function b) => a * a + b * b - 1;

    private static Function[] Cb3(Function a, Function b) => [Pow(a, 4) + b * b, Square(2 - a) + Square(2 - b), 2 * Exp(b - a)];

    private static Function[] Crescent(Function a, Function b) => [a * a + Square(b - 1) + b - 1, -a * a - Square(b - 1) + b + 1];
}
