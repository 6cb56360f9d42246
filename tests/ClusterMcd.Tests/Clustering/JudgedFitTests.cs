using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>The judge's quick run, and wrong answers that show each of its checks at work.</summary>
public sealed class JudgedFitTests
{
    private static readonly FitCase TwoPairs = new(B, new() { Clusters = 2 });
    private static readonly Answer Right = new(Line(0.5, 10.5), [0, 0, 1, 1], [2, 2], 0, 1, DescentStatus.Stationary);

    private static string? KindOfFault(FitCase input, Answer answer) => new AnswerJudge(input, answer).FindFault()?.Kind;

    private static void AssertPassed(FitRun run) => Assert.True(run.Failures.Count == 0, string.Join('\n', run.Failures));

    [Fact]
    public void Generated_fits_pass_and_most_end_stationary()
    {
        var run = FitRun.Of(FitGenerator.Draw, firstSeed: 0, count: 600);
        AssertPassed(run);

        // Giving up is always honest, so it must not be the way to pass.
        Assert.InRange(run.Statuses.Count(status => status == DescentStatus.Stationary), 490, 600);
        Assert.InRange(run.Statuses.Count(status => status == DescentStatus.Unverified), 0, 20);
    }

    [Fact]
    public void Loads_with_a_known_packing_are_packed()
    {
        AssertPassed(FitRun.Of(PackingGenerator.DrawTight, firstSeed: 0, count: 40));
        AssertPassed(FitRun.Of(PackingGenerator.DrawRandomLoads, firstSeed: 0, count: 40));
    }

    [Fact]
    public void The_judge_objects_to_each_false_claim()
    {
        Assert.Null(KindOfFault(TwoPairs, Right));
        Assert.Equal("wrong cost", KindOfFault(TwoPairs, Right with { Cost = 1.000001 }));
        Assert.Equal("wrong sizes", KindOfFault(TwoPairs, Right with { Sizes = [3, 1] }));
        Assert.Equal("row is not with its nearest center", KindOfFault(TwoPairs, Right with { Labels = [0, 1, 0, 1] }));
        Assert.Equal("worse than its trace", KindOfFault(TwoPairs, Right with { LowestTraced = 0.999 }));
        Assert.Equal("status without a reason", KindOfFault(TwoPairs, Right with { Status = DescentStatus.TimeLimit }));
        Assert.Equal("center outside its set", KindOfFault(TwoPairs with { Set = new PlainBox([1], [20]) }, Right));

        Answer poor = Right with { Centers = Line(0, 10), Cost = 2, Status = DescentStatus.Unverified };
        FitCase warm = TwoPairs with { Options = TwoPairs.Options with { InitialCenters = Right.Centers } };
        Assert.Null(KindOfFault(TwoPairs, poor));
        Assert.Equal("worse than its warm start", KindOfFault(warm, poor));
        Assert.Equal("bound above a cost that can be reached", KindOfFault(TwoPairs, poor with { LowerBound = 1.001 }));
    }

    [Theory]
    [InlineData(Objective.KMeans, Space.Flat)]
    [InlineData(Objective.KMedians, Space.Flat)]
    [InlineData(Objective.Weber, Space.Flat)]
    [InlineData(Objective.KCenter, Space.Flat)]
    [InlineData(Objective.Cosine, Space.Flat)]
    [InlineData(Objective.KMeans, Space.Sphere)]
    [InlineData(Objective.Weber, Space.Sphere)]
    [InlineData(Objective.KCenter, Space.Sphere)]
    public void The_judge_refutes_a_center_that_is_a_little_off(Objective objective, Space space) => Verify.ForSeeds(10, random =>
        {
            var input = new FitCase(Gaussian(random, 9, 2), new() { Clusters = 1, Objective = objective, Space = space });
            var answer = Answer.Of(Clusterer.Fit(input.Rows, input.Options));
            Assert.Null(new StationarityJudge(input, answer).FindFault());
            double[] center = answer.Centers[0];
            answer = answer with { Centers = [[center[0] - 0.02 * center[1] + 0.001, center[1] + 0.02 * Math.Sign(center[0])]] };
            Assert.Equal("not stationary", new StationarityJudge(input, answer).FindFault()?.Kind);
        });

    [Fact]
    public void The_judge_breaks_ties_the_other_way()
    {
        var input = new FitCase(Line(-1, 1, 2), new() { Clusters = 2 });
        var answer = new Answer(Line(0, 2), [0, 0, 1], [2, 1], 0, 2, DescentStatus.Stationary);
        Assert.Equal("not stationary at a tie", KindOfFault(input, answer));
    }

    [Theory]
    [InlineData(nameof(LimitKind.Sizes))]
    [InlineData(nameof(LimitKind.Capacity))]
    public void The_judge_holds_an_assignment_against_its_limits(string kind)
    {
        var limits = new PlantedLimits(Enum.Parse<LimitKind>(kind), [0, 0, 1, 1], [1, 1, 1, 1], 0, true, false);
        FitCase input = TwoPairs with { Limits = limits };
        Assert.Null(KindOfFault(input, Right));
        Assert.Equal("limit broken", KindOfFault(input, Right with { Labels = [0, 0, 0, 1], Sizes = [3, 1] }));
        Assert.Equal("assignment is not the best", KindOfFault(input, Right with { Labels = [0, 1, 0, 1] }));
    }

    [Fact]
    public void A_failure_is_shrunk_to_the_rows_and_options_that_cause_it()
    {
        double[][] rows = [.. Gaussian(new Random(1), 50, 3), [0, 7, 0], [0, 8, 0]];
        var input =
            new FitCase(rows, new() { Clusters = 5, OutlierDistance = 1, Mu = 0 }) { Weights = [.. rows.Select(_ => 2.0)] };
        FitCase small = FitShrinker.Shrink(input, each => each.Options.Mu == 0 && Flat(each.Rows).Count(value => value > 6) == 2);
        Assert.Equal(Line(7, 8), small.Rows);
        Assert.Equal(new() { Clusters = 1, Effort = Effort.Fast, Mu = 0 }, small.Options);
        Assert.Null(small.Weights);
    }
}
