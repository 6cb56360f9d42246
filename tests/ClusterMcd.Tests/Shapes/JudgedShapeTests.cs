using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

/// <summary>The judge's quick run on shapes, and wrong answers that show its checks at work.</summary>
public sealed class JudgedShapeTests
{
    private static string? KindOfFault(double[][] rows, params Oval[] ovals)
    {
        Labeling labeling = ClusterModel.FromOvals(ovals).Label(RowMatrix.FromRows(rows));
        double[][] means = [.. ovals.Select(oval => oval.Mean.ToArray())];
        var answer = new Answer(means, labeling.Labels, labeling.Sizes, 0, labeling.Cost, DescentStatus.Stationary);
        return new OvalJudge(new(rows, new() { Clusters = ovals.Length }), answer, ovals).FindFault()?.Kind;
    }

    /// <summary>The oval of some numbers with a guard of 1, as one of several among so many rows.</summary>
    private static Oval Around(double[] values, int rows)
    {
        double scatter = values.Sum(value => Math.Pow(value - values.Average(), 2));
        return new([values.Average()], [Math.Sqrt((scatter + 1) / (values.Length + 1))], null, (double)values.Length / rows);
    }

    [Fact]
    public void Generated_shapes_pass_and_most_end_stationary()
    {
        var run = FitRun.Of(ShapeGenerator.Draw, firstSeed: 0, count: 300);
        Assert.True(run.Failures.Count == 0, string.Join('\n', run.Failures));
        Assert.InRange(run.Statuses.Count(status => status == DescentStatus.Stationary), 255, 300);
    }

    [Fact]
    public void The_judge_objects_to_false_labels_and_costs_of_ovals()
    {
        var input = new FitCase(B, new() { Clusters = 2, Shape = Shape.Oval });
        ClusteringResult result = Clusterer.Fit(B, input.Options);
        string? Kind(Answer answer) => new OvalJudge(input, answer, result.Model.Ovals!).FindFault()?.Kind;

        var right = Answer.Of(result);
        Assert.Null(Kind(right));
        Assert.Equal("wrong cost", Kind(right with { Cost = right.Cost + 1e-6 }));
        Assert.Equal("row is not with its likeliest oval", Kind(right with { Labels = [0, 1, 0, 1] }));
    }

    [Fact]
    public void The_judge_refutes_ovals_that_are_not_stationary()
    {
        Assert.Null(KindOfFault(Line(0, 2), Around([0, 2], 2)));
        Assert.Equal("oval is not at the mean of its rows", KindOfFault(Line(0, 2), new Oval([1.001], [1], null, 1)));
        Assert.Equal("oval has not the scatter of its rows", KindOfFault(Line(0, 2), new Oval([1], [0.8], null, 1)));

        // The row at 5 is likeliest in the oval that it has widened, and both ovals gain if it leaves.
        double[] left = [-0.1, 0.1, 5];
        double[] right = [7, 8, 9, 10];
        Assert.Equal("a row gains by moving", KindOfFault(Line([.. left, .. right]), Around(left, 7), Around(right, 7)));
    }

    [Fact]
    public void The_judge_objects_to_false_claims_of_free_shapes()
    {
        var input = new FitCase(B, new() { Clusters = 2, Shape = Shape.Free });
        var right = new Answer(Line(0.5, 10.5), [0, 0, 1, 1], [2, 2], 0, 0.5, DescentStatus.Stationary);
        string? Kind(Answer answer, double first = 0.5) =>
            FreeJudge.FindFault(input, answer, new(Line(first, 10, 11)), [0, 1, 1])?.Kind;

        Assert.Null(Kind(right));
        Assert.Equal("row is not with its part", Kind(right with { Labels = [0, 1, 0, 1] }));
        Assert.Equal("wrong cost", Kind(right with { Cost = 1 }));
        Assert.Equal("not stationary", Kind(right with { Cost = 1 }, first: 0));
    }
}
