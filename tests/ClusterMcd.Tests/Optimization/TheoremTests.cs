using ClusterMcd.Benchmarks;
using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class TheoremTests
{
    private static readonly Function[] X = Variables(2);

    // Near its minimum (0, 0), value 1, both pieces of the max are active and the min takes its first piece.
    private static readonly Function StronglyConvex = MaxPlusMin(
        [
            [Pow(X[0] - 1, 2) + 3 * Pow(X[1], 2), Pow(X[0] + 1, 2) + 5 * Pow(X[1], 2)],
        ],
        [
            [Pow(X[0], 2) + Pow(X[0] + X[1], 2), Pow(X[0] - 9, 2) + Pow(X[1], 2) + 1],
        ]
    );

    public static TheoryData<string> Problems => [.. NonsmoothCatalog.All.Select(problem => problem.Name)];

    [Theory]
    [MemberData(nameof(Problems))]
    public void QrMcd_reaches_the_known_optimum(string name)
    {
        NonsmoothProblem problem = NonsmoothCatalog.All.Single(entry => entry.Name == name);
        DescentResult found = Minimizer.Minimize(problem.Function, problem.Start);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Assert.InRange(problem.Error(found.Value), 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void The_papers_plain_QrMcd_reaches_it_too(string name)
    {
        NonsmoothProblem problem = NonsmoothCatalog.All.Single(entry => entry.Name == name);
        DescentResult found = Minimizer.Minimize(problem.Function, problem.Start, new() { Adaptive = false });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Assert.InRange(problem.Error(found.Value), 0, 1e-6);
    }

    [Fact]
    public void The_rate_is_linear_on_a_strongly_convex_max_plus_min_function()
    {
        DescentResult found = Minimizer.Minimize(
            StronglyConvex,
            [2, 3],
            new()
            {
                StepRule = StepRule.Armijo,
                Mu = 1,
                Adaptive = false,
            }
        );
        double[] errors = [.. found.Trace.Select(step => step.Value - 1).TakeWhile(error => error > 1e-12)];
        Assert.True(errors.Length >= 8);
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 0.95));
        Verify.Close(1, found.Value, 1e-12);
        Verify.Close([0, 0], found.Point, absolute: 1e-6);
    }

    [Fact]
    public void The_rate_is_quadratic_at_a_Haar_point()
    {
        Function f = Max(Pow(X[0], 4) + X[1] * X[1], Pow(2 - X[0], 2) + Pow(2 - X[1], 2), 2 * Exp(X[1] - X[0]));
        double[] errors = [.. Minimizer.Minimize(f, [2, 2], new() { Adaptive = false }).Trace.Select(step => step.Value - 2)];
        Assert.InRange(errors.TakeWhile(error => error > 1e-12).Count() + 1, 3, 6);
        Assert.InRange(errors[^1], 0, 1e-12);
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.True(pair.Second <= Math.Max(1e-14, 2 * pair.First * pair.First)));
    }

    [Theory]
    [InlineData(DescentMethod.QrMcd, StepRule.Minimize)]
    [InlineData(DescentMethod.QrMcd, StepRule.Armijo)]
    [InlineData(DescentMethod.Mcd, StepRule.Minimize)]
    [InlineData(DescentMethod.Mcd, StepRule.Armijo)]
    [InlineData(DescentMethod.Primal, StepRule.Minimize)]
    public void Every_step_descends_and_the_measures_tend_to_zero(DescentMethod method, StepRule rule)
    {
        DescentResult After(int steps) =>
            Minimizer.Minimize(
                StronglyConvex,
                [2, 3],
                new()
                {
                    Method = method,
                    StepRule = rule,
                    Adaptive = false,
                    MaxIterations = steps,
                }
            );

        DescentResult start = After(0),
            early = After(1),
            end = After(1000);
        Assert.True(start.Omega > 1 && start.Omega2 > 1);

        // The theorems give no rate, and only QR-MCD has a linear one here.
        double reached = method == DescentMethod.QrMcd ? 1e-12 : 1e-4;
        Assert.InRange(end.Omega, 0, Math.Min(reached, early.Omega / 10));
        Assert.InRange(end.Omega2, 0, Math.Min(reached, early.Omega2 / 10));
        Assert.All(end.Trace.Zip(end.Trace.Skip(1)), pair => Assert.True(pair.Second.Value < pair.First.Value));
        Verify.Close(1, end.Value, 100 * reached);
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(10, 3, -1)]
    public void A_large_mu_jumps_over_a_local_minimum(double mu, double point, double value)
    {
        Function x = Variables(1)[0];
        DescentResult found = Minimizer.Minimize(Min(x * x, Pow(x - 3, 2) - 1), [0], new() { Mu = mu });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(point, found.Point[0], 1e-6);
        Verify.Close(value, found.Value);
    }

    [Fact]
    public void Sequences_of_nu_and_mu_are_asked_for_each_iteration()
    {
        var seen = new SortedSet<int>();
        Function f = Min(X[0] * X[0], Pow(X[0] - 3, 2) - 1);
        var options = new DescentOptions
        {
            Adaptive = false,
            MuSequence = n => n == 0 ? 0 : 10,
            NuSequence = n => seen.Add(n) ? 1 : double.PositiveInfinity,
        };
        DescentResult found = Minimizer.Minimize(f, [-1, 0], options);
        Verify.Close([0, -1], found.Trace.Take(2).Select(step => step.Value));
        Verify.Close([0, 8], found.Trace.Take(2).Select(step => step.Offset), 1e-5);
        Assert.Equal(Enumerable.Range(0, found.Iterations + 1), seen);
    }

    [Fact]
    public void The_Hessian_as_inner_product_solves_a_quadratic_in_one_step()
    {
        Function f = 50 * X[0] * X[0] + X[0] * X[1] + X[1] * X[1];
        DescentResult found = Minimizer.Minimize(
            f,
            [1, 7],
            new()
            {
                InnerProduct = new double[,]
                {
                    { 100, 1 },
                    { 1, 2 },
                },
            }
        );
        Assert.Equal(1, found.Iterations);
        Verify.Close([0, 0], found.Point, absolute: 1e-13);
    }
}
