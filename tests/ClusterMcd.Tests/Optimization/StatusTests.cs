using ClusterMcd.Optimization;
using static ClusterMcd.Optimization.Function;

namespace ClusterMcd.Tests.Optimization;

public class StatusTests
{
    private static readonly Function[] X = Variables(2);
    private static readonly Function Valley = 100 * Pow(X[1] - X[0] * X[0], 2) + Pow(1 - X[0], 2);

    private static DescentStatus Status(Function f, DescentOptions? options = null) =>
        Minimizer.Minimize(f, [0, 0], options).Status;

    [Fact]
    public void NaN_values_and_infinite_derivatives_are_reported()
    {
        Assert.Equal(DescentStatus.NotANumber, Status(Log(X[0] - 1)));
        Assert.Equal(DescentStatus.NotANumber, Status(Sqrt(X[0])));
    }

    [Fact]
    public void An_unbounded_function_is_reported()
    {
        Assert.Equal(DescentStatus.Unbounded, Status(X[0] + Abs(X[1])));
        Assert.Equal(DescentStatus.Unbounded, Status(-Log(X[0] + 1)));
        Assert.Equal(DescentStatus.Unbounded, Status(-Exp(X[0])));
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e6)]
    [InlineData(1e8)]
    [InlineData(1e12)]
    public void The_size_of_a_function_does_not_move_its_minimum(double factor)
    {
        DescentResult found = Minimizer.Minimize(factor * (Abs(X[0] - 1) + Abs(X[1] - 2)), [0, 0]);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close([1, 2], found.Point, 1e-5);
    }

    [Fact]
    public void Large_and_small_units_are_not_taken_for_stationarity()
    {
        void Reaches(double least, Function f, double[] start, ConvexSet? set = null) =>
            Verify.Close(least, Minimizer.Minimize(f, start, new() { Constraints = set }).Value, 1e-6, absolute: 1e-12);

        Reaches(0, 1e8 * Abs(X[0] - X[1]) + Abs(X[0] + X[1] - 2), [5, 5]);
        Reaches(0, Pow(X[0] / 1e7 - 1, 2), [0, 0]);
        Reaches(1e9, 1e9 + 1e-3 * Abs(X[0] - 1e8) + Abs(X[1]), [0, 0]);
        Reaches(0, Abs(X[0] - 1e15) + Abs(X[1]), [0, 0]);
        Reaches(-2, 1e9 * (X[0] + X[1]), [0, 0], ConvexSet.Box([-1e-9, -1e-9], [1e-9, 1e-9]));
        Reaches(2, Exp(X[0]) + Exp(-X[0]) + Abs(X[1]), [200, 1]);
    }

    [Fact]
    public void A_wrong_gradient_stalls() => Assert.Equal(DescentStatus.Stalled, Status(Compose(X[0], y => y, _ => -1)));

    [Fact]
    public void A_jump_in_the_function_stalls() =>
        Assert.Equal(DescentStatus.Stalled, Status(Compose(X[0] + 3, y => y > 0 ? y : 1 - y, y => y > 0 ? 1 : -1)));

    [Fact]
    public void A_cap_that_cuts_off_an_active_vertex_forbids_the_claim()
    {
        Function f = 10 * Abs(X[0]) + Sum(Enumerable.Range(0, 4).Select(_ => -Abs(X[0])));
        Assert.Equal(DescentStatus.VertexLimit, Status(f, new() { MaxVertices = 15 }));
        Assert.Equal(DescentStatus.Stationary, Status(f, new() { MaxVertices = 16 }));
    }

    [Fact]
    public void A_negated_norm_is_left_at_its_kink_or_not_called_stationary()
    {
        Verify.Close(-0.25, Minimizer.Minimize(X[0] * X[0] + X[1] * X[1] - Norm(X), [0, 0]).Value);
        Assert.Equal(DescentStatus.Unverified, Status(2 * Norm(X) - Norm(X)));
    }

    [Fact]
    public void A_sum_of_norms_is_stationary_on_a_kink()
    {
        DescentResult found = Minimizer.Minimize(3 * Norm(X) + Norm(X[0] - 1, X[1]) + Norm(X[0], X[1] - 1), [4, 5]);
        Assert.Equal(DescentStatus.Stationary, found.Status);
        Verify.Close(2, found.Value);
    }

    [Fact]
    public void Limits_and_cancellation_keep_the_best_point()
    {
        Assert.Equal(DescentStatus.TimeLimit, Status(Valley, new() { TimeLimit = TimeSpan.Zero }));
        DescentResult limited = Minimizer.Minimize(Valley, [0, 0], new() { MaxIterations = 3 });
        Assert.Equal((DescentStatus.IterationLimit, 3), (limited.Status, limited.Iterations));

        using var source = new CancellationTokenSource();
        var options = new DescentOptions { Progress = step => (step.Iteration == 3 ? source : null)?.Cancel() };
        DescentResult canceled = Minimizer.Minimize(Valley, [0, 0], options, source.Token);
        Assert.Equal(DescentStatus.Canceled, canceled.Status);
        Assert.Equal(limited.Point, canceled.Point);
    }

    [Fact]
    public void The_step_bound_is_kept()
    {
        DescentResult found = Minimizer.Minimize(Abs(X[0] - 3), [0, 0], new() { MaxStep = 0.5 });
        Assert.All(found.Trace, step => Assert.InRange(step.Length, 0, 0.5));
        Verify.Close(0, found.Value, absolute: 1e-13);
    }

    [Fact]
    public void A_bad_option_is_named_with_its_value_and_rule()
    {
        string Refusal(DescentOptions options) => Assert.Throws<ArgumentException>(() => Status(Valley, options)).Message;
        Assert.Equal("Mu is -1, but must be at least 0.", Refusal(new() { Mu = -1 }));
        Assert.Contains(
            "positive definite",
            Refusal(
                new()
                {
                    InnerProduct = new double[,]
                    {
                        { 1, 2 },
                        { 2, 1 },
                    },
                }
            )
        );
        Assert.Contains("no constraints", Refusal(new() { Method = DescentMethod.Mcd, Constraints = ConvexSet.Ball([0, 0], 1) }));
    }
}
