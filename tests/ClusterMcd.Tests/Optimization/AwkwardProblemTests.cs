using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

/// <summary>Small problems with known answers, in which units, rounding or sheer number work against the solver.</summary>
public class AwkwardProblemTests
{
    private static readonly Function[] X = Variables(2);

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e8)]
    public void An_equality_between_unlike_units_is_kept(double unit)
    {
        Function[] x = Variables(3);
        Function f = Abs(2 / unit * (x[0] - 1008 * unit)) + Abs(3 * (x[1] - 1002)) + Abs(1 / unit * (x[2] - 1005 * unit));
        ConvexSet line = ConvexSet.Equalities(new[,] { { -3, -3 * unit, 0 } }, [-6018 * unit]);
        DescentResult found = Minimizer.Minimize(f, [0, 0, 0], new() { Constraints = line });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(8, found.Value);
        Verify.Close([1004 * unit, 1002, 1005 * unit], found.Point, 1e-12);
    }

    [Theory]
    [InlineData(1.7e9, 60, 10)]
    [InlineData(1.7e12, 1e5, 30)]
    [InlineData(1e7, 1, 2)]
    [InlineData(1e9, 1, 5)]
    public void A_line_through_timestamps_is_found_along_its_valley(double first, double interval, int count)
    {
        // The third variable rests on a bound, and the fourth on a kink.
        Function[] x = Variables(4);
        Function squares = Sum(Enumerable.Range(0, count).Select(i => x[0] * (first + interval * i) + x[1] - i).Select(e => e * e));
        double free = double.PositiveInfinity;
        ConvexSet box = ConvexSet.Box([-free, -free, 0, -free], [free, free, 1, free]);
        DescentResult found = Minimizer.Minimize(squares + x[2] + Abs(x[3]), [0, 0, 0, 0], new() { Constraints = box });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Assert.InRange(found.Value, 0, 1e-6);
        Verify.Close(1 / interval, found.Point[0], 1e-3);
    }

    [Theory]
    [InlineData(5e-8)]
    [InlineData(1e-11)]
    public void A_far_point_is_projected_onto_the_near_side_of_a_tiny_ball(double radius)
    {
        double[] nearest = ConvexSet.Ball([1, 2], radius).Project([7, 10]);
        Verify.Close([0.6, 0.8], [(nearest[0] - 1) / radius, (nearest[1] - 2) / radius], 1e-4);
    }

    [Fact]
    public void Rows_in_unlike_units_are_not_taken_for_an_empty_set()
    {
        ConvexSet set = ConvexSet.Equalities(new[,] { { 3, -1e6, 2 }, { 0, 0, -2 } }, [-1e6, 0]);
        Assert.True(set.Contains([0, 1, 0]));
        Verify.Close([-3e6 / (1e12 + 9), 1e12 / (1e12 + 9), 0], set.Project([0, 0, 0]), 1e-12);
    }

    [Fact]
    public void A_large_variable_excuses_no_other()
    {
        ConvexSet set = ConvexSet.Inequalities(new double[,] { { 0, 1 } }, [1]);
        Assert.False(set.Contains([1e15, 2]));
        Assert.Equal([1e15, 1], set.Project([1e15, 2]));
    }

    [Fact]
    public void Rows_that_contradict_each_other_slightly_give_no_point()
    {
        ConvexSet set = ConvexSet.Equalities(new double[,] { { 1, 1 }, { 1, 1 } }, [1, 1 + 1e-10]);
        Assert.Contains("empty", Assert.Throws<ArgumentException>(() => set.Project([5, 0])).Message);
    }

    [Fact]
    public void A_run_that_ends_at_once_still_returns_a_point_of_the_set()
    {
        var options = new DescentOptions { Constraints = ConvexSet.Ball([0, 0], 5) };
        DescentResult found = Minimizer.Minimize(X[0], [6, 8], options, new CancellationToken(canceled: true));
        Assert.Equal(DescentStatus.Canceled, found.Status);
        Verify.Close([3, 4], found.Point);
    }

    [Fact]
    public void Twelve_balls_can_be_active_at_once()
    {
        // The unit balls around the axes' unit points meet at 0, where the sum of the variables is least.
        Function[] x = Variables(12);
        ConvexSet set = x.Select((_, axis) => ConvexSet.Ball([.. x.Select((_, i) => i == axis ? 1.0 : 0)], 1))
            .Aggregate((all, ball) => all.Intersect(ball));
        DescentResult found = Minimizer.Minimize(Sum(x), [.. x.Select((_, i) => (double)i)], new() { Constraints = set });
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(new double[12], found.Point, absolute: 1e-12);
    }

    [Fact]
    public void A_smooth_minimum_among_hills_is_stationary()
    {
        Function f = Sin(-Pow(X[1] - X[0] + 3, 2));
        var options = new DescentOptions { Constraints = ConvexSet.Box([-3, -3], [3, 3]) };
        Assert.Equal(DescentStatus.Stationary, Minimizer.Minimize(f, [1, 2], options).Status);
        Verify.Close(-1, Minimizer.Minimize(f, [1, 2], options).Value);
        Verify.ForSeeds(200, random =>
            Assert.Equal(DescentStatus.Stationary, Minimizer.Minimize(f, random.Gaussians(2), options).Status)
        );
    }

    [Fact]
    public void A_line_through_twenty_thousand_points_takes_few_passes_over_them()
    {
        // The errors at each x are symmetric, so y = 2x + 1 is the best line.
        static int Error(int i) => i / 100 % 5 - 2;
        Function f = Sum(Enumerable.Range(0, 20_000).Select(i => Abs(X[0] * (i % 100) + X[1] - (2 * (i % 100) + 1 + Error(i)))));

        // Each pass of the subproblem asks a convex function for a subgradient, so this one counts them.
        using var source = new CancellationTokenSource();
        int passes = 0;
        Function counter = Convex([X[0]], _ => 0, (_, _) => (++passes == 300 ? source : null)?.Cancel());
        DescentResult found = Minimizer.Minimize(f + counter, [0, 0], null, source.Token);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close([2, 1], found.Point);
        Verify.Close(24_000, found.Value);
    }

    [Fact]
    public void A_step_bound_too_small_to_halve_ends_the_line_search()
    {
        var options = new DescentOptions { MaxStep = double.Epsilon, Adaptive = false, MaxIterations = 1 };
        Assert.Equal(DescentStatus.IterationLimit, Minimizer.Minimize(1e90 * X[0], [0, 0], options).Status);
    }
}
