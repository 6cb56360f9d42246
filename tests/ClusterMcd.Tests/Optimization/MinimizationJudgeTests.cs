using ClusterMcd.Benchmarks.Judging.Minimization;
using ClusterMcd.Optimization;

namespace ClusterMcd.Tests.Optimization;

/// <summary>The optimizer passes the judge, and wrong answers do not.</summary>
public class MinimizationJudgeTests
{
    /// <summary>|x / 1e8 − 2| + |y − 2| under x / 1e8 + y = 2. It is least, at 2, between (0, 2) and (2e8, 0).</summary>
    private static readonly Recipe OnALine = new(
        [new(Unit: 1e8, Center: 1, Start: -1), new(Unit: 1, Center: 1, Start: -1)],
        [new(SummandKind.Absolutes, 1, [new([1, 0], -1, Multiplier: -1), new([0, 1], -1, Multiplier: -1)])],
        [],
        ConstraintKind.Equality,
        new()
    );

    /// <summary>x² + min(x, −x), which is least at ±½ and has a peak at 0.</summary>
    private static readonly Recipe TwoValleys = new(
        [new(Unit: 1, Center: 0, Start: 3)],
        [new(SummandKind.Squares, 1, [new([1], 0)]), new(SummandKind.Minimum, 1, [new([1], 0), new([-1], 0)])],
        [],
        null,
        new()
    );

    private static FaultKind? Judged(Recipe recipe, double[] x, DescentStatus status = DescentStatus.Stationary, double error = 0)
    {
        var problem = new PlantedProblem(recipe);
        return MinimizationJudge.Check(problem, new(x, problem.At(x) + error, status))?.Kind;
    }

    [Fact]
    public void Generated_problems_pass() => Assert.Empty(MinimizationRun.Failures(0, 300));

    [Theory]
    [InlineData(328, "rows through 0 that leave a single point")]
    [InlineData(559, "Armijo's rule on a probe of one variable")]
    [InlineData(2136, "a start at the optimum, where only rounding offers gains")]
    [InlineData(2811, "a promise that is the solver's error across a constraint")]
    [InlineData(2982, "a variable that its box fixes")]
    [InlineData(3742, "balls that touch")]
    [InlineData(4536, "the primal regularization under unlike units")]
    [InlineData(4553, "probes that creep out of a ball")]
    [InlineData(4867, "cuts in an ill-conditioned inner product")]
    [InlineData(8323, "a ν that is negligible beside f")]
    [InlineData(13142, "a cut from far away")]
    [InlineData(15754, "steps that creep across equalities")]
    [InlineData(18476, "a multiplier at which the balls' excess jumps")]
    [InlineData(18571, "gains within the rounding error of a ball")]
    [InlineData(19035, "constraints that vanishing slopes make look parallel")]
    [InlineData(32033, "a vanishing slope that hides a variable's unit")]
    [InlineData(58564, "both sides of an equality in an ill-conditioned factor")]
    [InlineData(62143, "a ball's multiplier that drowns the units")]
    [InlineData(81339, "a convex function whose subgradient is exactly 0")]
    [InlineData(89468, "a promise that is left over from slopes that cancel")]
    public void Hard_generated_problems_pass(int seed, string kind)
    {
        Fault? fault = MinimizationJudge.Try(new(RecipeGenerator.Draw(seed)));
        Assert.True(fault is null, $"{kind}: {fault}");
    }

    [Fact]
    public void Any_minimizer_is_accepted()
    {
        Assert.Null(Judged(OnALine, [1e8, 1]));
        Assert.Null(Judged(OnALine, [0.5e8, 1.5]));
        Assert.Null(Judged(TwoValleys, [-0.5]));
    }

    [Fact]
    public void A_point_outside_the_set_is_rejected_whatever_the_units_and_the_status()
    {
        Assert.Equal(FaultKind.OutsideTheSet, Judged(OnALine, [1e8, 1 + 1e-9]));
        Assert.Equal(FaultKind.OutsideTheSet, Judged(OnALine, [2e8, 2], DescentStatus.IterationLimit));
        Assert.Equal(FaultKind.OutsideTheSet, Judged(OnALine, [double.NaN, 1]));
        foreach (ConstraintKind kind in new[] { ConstraintKind.Bound, ConstraintKind.Inequality, ConstraintKind.Ball })
            Assert.Equal(FaultKind.OutsideTheSet, Judged(TwoValleys with { Constraints = [new(kind, new([1], 0))] }, [1e-9]));
    }

    [Fact]
    public void A_wrong_value_is_rejected() => Assert.Equal(FaultKind.WrongValue, Judged(OnALine, [1e8, 1], error: 1e-9));

    [Fact]
    public void A_point_that_is_not_stationary_is_rejected()
    {
        Assert.Equal(FaultKind.FalselyStationary, Judged(OnALine, [2.0001e8, -0.0001]));
        Assert.Equal(FaultKind.FalselyStationary, Judged(TwoValleys, [0]));
        Assert.Equal(FaultKind.FalselyStationary, Judged(TwoValleys, [0.51]));
    }

    [Fact]
    public void Giving_up_is_rejected_even_at_the_optimum() =>
        Assert.All(
            Enum.GetValues<DescentStatus>().Where(status => status != DescentStatus.Stationary),
            status => Assert.NotNull(Judged(OnALine, [1e8, 1], status))
        );

    [Fact]
    public void A_plain_scheme_may_be_unfinished_but_not_worse_than_its_start()
    {
        Recipe plain = TwoValleys with { Options = new() { Adaptive = false } };
        Assert.Null(Judged(plain, [2], DescentStatus.IterationLimit));
        Assert.Equal(FaultKind.WorseThanTheStart, Judged(plain, [4], DescentStatus.IterationLimit));
    }

    [Fact]
    public void A_run_that_uses_up_its_calls_is_endless()
    {
        var problem = new PlantedProblem(TwoValleys);
        Assert.Equal(FaultKind.Endless, MinimizationJudge.Check(problem, Attempt.Run(problem, mostCalls: 2))?.Kind);
    }

    [Fact]
    public void A_refusal_is_a_fault()
    {
        Recipe empty = OnALine with { Constraints = [new(ConstraintKind.Equality, new([1, 1], 1))] };
        Assert.Equal(FaultKind.Threw, MinimizationJudge.Try(new(empty))?.Kind);
    }

    [Fact]
    public void A_failure_shrinks_to_what_causes_it()
    {
        static bool HasBall(Recipe recipe) => recipe.Constraints.Any(constraint => constraint.Kind == ConstraintKind.Ball);
        Recipe large = Enumerable.Range(0, 100).Select(RecipeGenerator.Draw).Where(HasBall).MaxBy(each => each.Variables.Length)!;
        Recipe small = RecipeShrinker.Shrink(large, HasBall);
        Assert.Equal(1, Assert.Single(small.Variables).Unit);
        Assert.Single(small.Summands);
        Assert.Single(small.Constraints);
    }
}
