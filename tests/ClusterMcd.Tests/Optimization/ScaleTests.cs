using ClusterMcd.Benchmarks;
using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

/// <summary>Neither the size of f, nor a constant, nor a variable's unit, nor a piece that is not active may spoil a result.</summary>
public class ScaleTests
{
    private static readonly Function[] X = Variables(2);
    private static readonly Function Rosenbrock = 100 * Pow(X[1] - X[0] * X[0], 2) + Pow(1 - X[0], 2);
    private static readonly Function Ridge = 8 * Abs(X[0] * X[0] - X[1]) + Pow(1 - X[0], 2);
    private static readonly Function Cb2 = NonsmoothCatalog.All[0].Function;

    private static DescentResult Rests(Function f, params double[] start)
    {
        DescentResult found = Minimizer.Minimize(f, start);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        return found;
    }

    [Fact]
    public void A_factor_and_an_offset_leave_the_minimizer_over_24_orders_of_magnitude() => Verify.ForSeeds(200, random =>
        {
            (Function f, double[] least) = random.Next(4) switch
            {
                0 => (Ridge, new[] { 1.0, 1 }),
                1 => (Rosenbrock, [1, 1]),
                2 => (Cb2, [1.1390377, 0.8995599]),
                _ => (Norm(X[0] - 3, X[1] + 1) + Min(Abs(X[0]), 7) / 2, [3, -1]),
            };
            double factor = Math.Pow(10, 24 * random.NextDouble() - 12);
            double offset = random.Next(3) * random.Gaussian() * Math.Pow(10, 24 * random.NextDouble() - 12);
            Verify.Close(least, Rests(factor * f + offset, random.Gaussians(2)).Point, 1e-6);
        });

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-8)]
    [InlineData(1e3)]
    [InlineData(1e6)]
    [InlineData(1e12)]
    public void A_factor_hardly_changes_the_number_of_steps(double factor)
    {
        Verify.Close([1, 1], Rests(factor * Ridge, -1.2, 1).Point, 1e-6);
        DescentResult plain = Rests(Cb2, 1, -0.1);
        DescentResult scaled = Rests(factor * Cb2, 1, -0.1);
        Verify.Close(plain.Point, scaled.Point, 1e-7);
        Assert.InRange(scaled.Iterations, plain.Iterations - 2, plain.Iterations + 2);
    }

    [Theory]
    [InlineData(DescentMethod.QrMcd)]
    [InlineData(DescentMethod.Mcd)]
    [InlineData(DescentMethod.Primal)]
    public void The_plain_schemes_claim_nothing_false_on_a_small_function(DescentMethod method)
    {
        DescentResult found = Minimizer.Minimize(
            1e-9 * Cb2,
            [1, -0.1],
            new()
            {
                Method = method,
                Adaptive = false,
                MaxIterations = 300,
            }
        );
        Assert.True(found.Status != DescentStatus.Stationary || found.Value < 1.952226e-9);
    }

    [Fact]
    public void Variables_in_any_units_reach_the_minimum_or_the_status_says_not() => Verify.ForSeeds(300, random =>
        {
            double[] units = [.. X.Select(_ => Math.Pow(10, random.Next(-9, 10)))];
            (Function a, Function b) = (X[0] / units[0], X[1] / units[1]);
            Function f = random.Next(4) switch
            {
                0 => Abs(a - 1) + Abs(b * b - 2),
                1 => Abs(a - 1) + Pow(b - 2, 2),
                2 => Max(Abs(a + b - 3), 2 * Abs(a - b)),
                _ => Pow(a + b - 3, 2) + Pow(a - 2 * b, 2),
            };
            DescentResult found = Minimizer.Minimize(f, [random.Next(2) * 0.5 * units[0], 0.3 * units[1]]);
            Assert.True(
                found.Status != DescentStatus.Stationary || found.Value < 1e-10,
                $"{found.Value} at units {units[0]}, {units[1]}"
            );
        });

    [Fact]
    public void A_variable_in_a_large_unit_is_moved() =>
        Assert.InRange(Rests(Abs(X[0] / 1e8 - 1) + Abs(X[1] * X[1] - 2), 0, 0.3).Value, 0, 1e-14);

    [Fact]
    public void A_large_constant_hides_no_descent() => Verify.Close([1, 1], Rests(1e12 + Rosenbrock, -1.2, 1).Point, 1e-7);

    [Fact]
    public void A_large_constant_hides_no_wrong_gradient() =>
        Assert.Equal(DescentStatus.Stalled, Minimizer.Minimize(1e9 + Compose(X[0], y => y, _ => -1), [0, 0]).Status);

    [Fact]
    public void A_minimax_parabola_through_years_is_exact()
    {
        Function[] c = Variables(3);
        Function Error(int i) => Abs(Linear([Math.Pow(2000 + i, 2), 2000 + i, 1], c) - (i - 10) * (i - 10));
        Assert.InRange(Rests(Max(Enumerable.Range(0, 21).Select(Error)), 0, 0, 0).Value, 0, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(60)]
    [InlineData(86_400)]
    public void An_exact_line_through_unix_times_is_stationary(double interval)
    {
        Function f = Sum(Enumerable.Range(0, 20).Select(i => Abs(X[0] * (1.7e9 + i * interval) + X[1] - (3 + 2 * i))));
        Assert.InRange(Rests(f, 0, 0).Value, 0, 2e-5 / interval);
    }

    [Fact]
    public void A_piece_that_is_not_active_spoils_no_status()
    {
        Verify.Close(2, Rests(Max(Sqrt(X[0] * X[0] + X[1] * X[1]), Abs(X[0] - 3) + 1), 0, 0).Value);
        Function[] z = Variables(8);
        Assert.Equal(0, Rests(Max(Sum(z.Select(each => each * each)), -5 - Sum(z.Select(Abs))), new double[8]).Value);
        Assert.Equal(0, Rests(Max(X[0] * X[0] + X[1] * X[1], -5 - Norm(X)), 0, 0).Value);
        Assert.Equal(0, Rests(Min(X[0] * X[0], 5 + Sqrt(Abs(X[1])), 9 - Norm(X)) + Abs(X[0]) + 2 * Abs(X[1]), 0, 0).Value);
    }

    [Fact]
    public void A_far_ball_is_not_left_through_its_tolerance()
    {
        DescentOptions options = new() { Constraints = ConvexSet.Ball([1e9, 1e9], 1) };
        DescentResult result = Minimizer.Minimize(Function.Variables(2)[0], [1e9, 1e9], options);
        Assert.Equal(1e9 - 1, result.Value, 1e-6);
    }
}
