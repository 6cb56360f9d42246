using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;
using CsCheck;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class CalculusTests
{
    private static readonly Function[] X = Variables(2);

    private static readonly Function PaperExample =
        Max(X[0] + X[1], X[0] * X[0] + X[1] * X[1] - 1)
        + Min(Pow(X[0], 3) + Pow(X[1], 3), -2 * X[0] - X[1] + 1, -X[0] - 2 * X[1] + 2);

    // Half-integers land on kinks often, which is where the calculus has something to show.
    private static readonly Gen<double[]> Points = Gen.Int[-2, 2].Select(i => i / 2.0).Array[2];
    private static readonly Gen<double[]> Directions = Gen.Int[-100, 100].Select(i => i / 100.0).Array[2];

    private static Gen<Function> Expressions(int depth, bool norms)
    {
        Gen<Function> leaf = Gen.Select(Gen.Int[-1, 1], Gen.Int[-1, 1], Gen.Int[-1, 1], (a, b, c) =>
            a * X[0] + b * X[1] + c / 2.0
        );
        if (depth == 0)
            return leaf;
        Gen<Function> inner = Expressions(depth - 1, norms);
        return Gen.Select(Gen.Int[0, norms ? 14 : 10], inner, inner, leaf, leaf, (rule, f, g, p, q) => rule switch
            {
                0 => f + g,
                1 => 2 * f - g,
                2 => f * g,
                3 => f / (2 + Cos(g)),
                4 or 5 => Max(f, g),
                6 or 7 => Min(f, g),
                8 => Abs(f),
                9 => Exp(Sin(f)) - Log(1 + g * g),
                10 => Sinh(Cos(f)) + Sqrt(1 + Pow(g, 2)),
                11 => f * Norm(p, q),
                12 => Norm(f, g, p) - Norm(g, q),
                13 => Pow(1 + Abs(f), Sin(g)),
                _ => f
                    * Convex(
                        [p, q],
                        u => Math.Max(u[0], u[1] * u[1]),
                        (u, v) => (v[0], v[1]) = u[0] >= u[1] * u[1] ? (1, 0) : (0, 2 * u[1])
                    ),
            });
    }

    [Fact]
    public void The_papers_example_has_the_printed_sets()
    {
        Codifferential whole = PaperExample.Codifferential([0, 0]);
        Assert.Equal("(0, 1, 1) (-1, 0, 0)", string.Join(' ', whole.Hypodifferential));
        Assert.Equal("(0, 0, 0) (1, -2, -1) (2, -1, -2)", string.Join(' ', whole.Hyperdifferential));

        Codifferential truncated = PaperExample.Codifferential([0, 0], nu: 0.5, mu: 1);
        Assert.Equal("(0, 1, 1)", string.Join(' ', truncated.Hypodifferential));
        Assert.Equal("(0, 0, 0) (1, -2, -1)", string.Join(' ', truncated.Hyperdifferential));
    }

    [Fact]
    public void The_papers_example_has_a_direction_that_ascends()
    {
        Branch[] branches = new BranchEnumeration(new LocalModel(PaperExample.At([0, 0]), 0.5, 1), 10).Branches;
        Assert.Equal([0.0, 1.0], branches.Select(branch => branch.Offset));
        double[] v = MinimumNormSubproblem.NearestPoint(branches[1])[1..];
        Assert.Equal([-1.0, 0.0], v);
        Assert.Equal(1, PaperExample.DirectionalDerivative([0, 0], [-v[0], -v[1]]));
    }

    [Fact]
    public void The_approximation_error_of_nested_expressions_tends_to_zero() =>
        Verify.ForAll(Gen.Select(Expressions(3, norms: true), Points, Directions), 400, c =>
            ErrorVanishes(c.Item1, c.Item2, c.Item3)
        );

    [Fact]
    public void The_approximation_error_of_the_function_that_ends_section_2_tends_to_zero()
    {
        Function f = Sin(Min(X[0], X[1])) * Exp(Max(X[0], X[1])) + Abs(Sinh(X[0] + Abs(X[1])));
        Verify.ForAll(Gen.Select(Points, Directions), 200, c =>
        {
            ErrorVanishes(f, c.Item1, c.Item2);
            IsNormalized(f.Codifferential(c.Item1), c.Item2);
        });
    }

    [Fact]
    public void Listed_vertices_have_max_a_and_min_b_zero_and_match_the_supports() =>
        Verify.ForAll(Gen.Select(Expressions(2, norms: false), Points, Directions), 400, c =>
            IsNormalized(c.Item1.Codifferential(c.Item2), c.Item3)
        );

    [Fact]
    public void The_best_branch_is_the_codifferentials_model() =>
        Verify.ForAll(Gen.Select(Expressions(2, norms: false), Points, Directions), 300, c =>
        {
            var (f, x, h) = c;
            var all = new BranchEnumeration(new LocalModel(f.At(x), double.PositiveInfinity, double.PositiveInfinity), 10_000);
            Codifferential d = f.Codifferential(x);
            Verify.Close(
                d.HypoSupport(h) + d.HyperSupport(h),
                all.Branches.Min(branch => branch.Support(1, h).At(h)),
                absolute: 1e-13
            );
        });

    [Fact]
    public void No_direction_descends_where_a_nested_expression_is_called_stationary()
    {
        int stationary = 0;
        Verify.ForAll(Gen.Select(Expressions(3, norms: true), Points, Gen.Int[-12, 12]), 300, c =>
        {
            Function f = c.Item1 + Pow(X[0], 4) + Pow(X[1], 4);
            var options = new DescentOptions { Constraints = ConvexSet.Box([-2, -2], [2, 2]), MaxIterations = 300 };
            DescentResult found = Minimizer.Minimize(Math.Pow(10, c.Item3) * f, c.Item2, options);
            Assert.NotEqual(DescentStatus.Stalled, found.Status);
            if (found.Status != DescentStatus.Stationary)
                return;
            stationary++;
            for (int degrees = 0; degrees < 360; degrees += 5)
            {
                (double sine, double cosine) = Math.SinCos(degrees * Math.PI / 180);
                double[] near = options.Constraints.Project(Dense.Step(found.Point, 1e-6, [cosine, sine]));
                Assert.True(f.Evaluate(near) >= f.Evaluate(found.Point) - 1e-9);
            }
        });

        // Most of the others negate a convex function, and so end unverified.
        Assert.InRange(stationary, 230, 300);
    }

    [Fact]
    public void Branches_come_in_order_of_b_as_brute_force_lists_them() => Verify.ForSeeds(30, random =>
        {
            double[][] gaps = [.. Enumerable.Range(0, 4).Select(_ => new[] { 0, random.NextDouble(), random.NextDouble() })];
            Function f = MaxPlusMin([], gaps.Select(term => term.Select(gap => X[0] + gap)));
            var sums = gaps.Aggregate(new[] { 0.0 }.AsEnumerable(), (partial, term) =>
                partial.SelectMany(sum => term.Select(gap => sum + gap))
            );
            var found = new BranchEnumeration(new LocalModel(f.At([0, 0]), 0, double.PositiveInfinity), 20);
            Verify.Close(sums.Order().Take(20), found.Branches.Select(branch => branch.Offset));
        });

    [Fact]
    public void A_shared_subexpression_is_evaluated_once()
    {
        int calls = 0;
        Function f = Compose(X[0], y => y + 0 * calls++, _ => 1);
        for (int level = 0; level < 60; level++)
            f = Max(f, f - 1) + f;
        Assert.Equal(Math.Pow(2, 60), f.Evaluate([1, 0]));
        Assert.Equal(1, calls);
    }

    [Fact]
    public void A_chain_of_ten_thousand_absolute_values_is_minimized_at_the_median()
    {
        Function f = 0;
        for (int i = 0; i <= 10_000; i++)
            f += Abs(X[0] - i);
        DescentResult found = Minimizer.Minimize(f, [-3, 0]);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(5000, found.Point[0]);
        Assert.Contains(
            "HypoSupport",
            Assert.Throws<InvalidOperationException>(() => f.Codifferential([0, 0]).Hypodifferential).Message
        );
    }

    [Fact]
    public void A_norm_has_the_support_of_example_2_and_no_vertex_list()
    {
        Codifferential d = Norm(
                new double[,]
                {
                    { 1, 0 },
                    { 0, 2 },
                },
                [3, 0]
            )
            .Codifferential([0, 2]);
        Verify.Close(13 - 5, d.HypoSupport([2, 4]));
        Assert.Throws<InvalidOperationException>(() => d.Hypodifferential);
    }

    [Fact]
    public void A_point_of_the_wrong_length_is_named() =>
        Assert.Equal(
            "The point has 3 entries, but must have 2.",
            Assert.Throws<ArgumentException>(() => X[0].Evaluate([1, 2, 3])).Message
        );

    private static void ErrorVanishes(Function f, double[] x, double[] h)
    {
        Codifferential d = f.Codifferential(x);
        Assert.Equal(0, d.HypoSupport([0, 0]));
        Assert.Equal(0, d.HyperSupport([0, 0]));
        foreach (double alpha in new[] { 1e-3, 1e-5, 1e-7 })
        {
            double[] step = [alpha * h[0], alpha * h[1]];
            double change = f.Evaluate([x[0] + step[0], x[1] + step[1]]) - f.Evaluate(x);
            Assert.InRange(Math.Abs(change - d.HypoSupport(step) - d.HyperSupport(step)) / alpha, 0, 1000 * alpha);
            if (alpha == 1e-7)
                Verify.Close(change / alpha, f.DirectionalDerivative(x, h), 1e-4, absolute: 1e-4);
        }
    }

    private static void IsNormalized(Codifferential d, double[] h)
    {
        Assert.Equal(0, d.Hypodifferential.Max(vertex => vertex.Offset));
        Assert.Equal(0, d.Hyperdifferential.Min(vertex => vertex.Offset));
        Verify.Close(d.HypoSupport(h), d.Hypodifferential.Max(vertex => vertex.At(h)), absolute: 1e-13);
        Verify.Close(d.HyperSupport(h), d.Hyperdifferential.Min(vertex => vertex.At(h)), absolute: 1e-13);
    }
}
