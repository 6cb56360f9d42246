using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

public sealed class OvalTests
{
    private static ClusteringOptions Ovals(int k) => new() { Clusters = k, Shape = Shape.Oval };

    [Fact]
    public void Two_pairs_get_the_ovals_and_the_cost_that_were_worked_by_hand()
    {
        // Each pair has the scatter 1/2, and the pooled variance is 1/4. So each variance is (1/2 + 1/4) / (2 + 1) = 1/4.
        ClusteringResult result = Clusterer.Fit(B, Ovals(2));
        Assert.Equal(DescentStatus.Stationary, result.Status);
        Verify.Close([0.5, 10.5], Flat(result.Centers).Order());
        Assert.All(result.Model.Ovals!, oval => Verify.Close([0.5, 0.5], [oval.Deviations[0], oval.Prior], 1e-7));
        Verify.Close(4 * (0.5 + 0.5 * Math.Log(Math.Tau / 4) + Math.Log(2)), result.Cost, 1e-7);
    }

    [Fact]
    public void A_tied_value_is_blurred_by_its_step()
    {
        // The step is 2, so D = 4/6. The pooled variance is 1 + D, and the variance (4 + 4D + 1 + D) / 5.
        ClusteringResult result = Clusterer.Fit(Line(0, 0, 2, 2), Ovals(1));
        Verify.Close(1 + 4.0 / 6, Math.Pow(result.Model.Ovals![0].Deviations[0], 2), 1e-7);
    }

    [Theory]
    [InlineData("iris", 4, 0, 0.90)]
    [InlineData("penguins", 0, 2, 0.95)]
    public void Ovals_find_the_species(string dataset, int speciesColumn, int firstColumn, double least)
    {
        Groups species = Groups.Species(dataset, speciesColumn, firstColumn);
        species.AssertFound(species.Fit(Shape.Oval), least);
    }

    [Fact]
    public void Ovals_find_what_round_clusters_cut_across()
    {
        Groups cigars = Groups.Cigars(300, step: 4);
        cigars.AssertFound(cigars.Fit(Shape.Oval));
        Assert.InRange(cigars.Score(cigars.Fit(Shape.Round).Labels), -1, 0.2);
        Groups.Cross().AssertFound(Groups.Cross().Fit(Shape.Oval), 0.85);
    }

    [Fact]
    public void The_search_finds_many_ovals_that_one_descent_misses()
    {
        Groups cigars = Groups.Cigars(800, 8, step: 4);
        ClusteringResult searched = cigars.Fit(Shape.Oval);
        cigars.AssertFound(searched);
        Assert.True(searched.Cost < cigars.Fit(Shape.Oval, options => options with { Effort = Effort.Fast }).Cost - 100);
    }

    [Fact]
    public void A_search_on_a_sample_ends_stationary_on_all_rows_whatever_the_threads()
    {
        Groups cigars = Groups.Cigars(12_000);
        ClusteringResult one = cigars.Fit(Shape.Oval, options => options with { Threads = 1 });
        ClusteringResult three = cigars.Fit(Shape.Oval, options => options with { Threads = 3 });
        cigars.AssertFound(one);
        Assert.Equal((DescentStatus.Stationary, one.Cost), (three.Status, three.Cost));
        Assert.Contains(one.Trace, step => step.IsEstimate);
    }

    [Fact]
    public void Units_and_a_constant_column_change_no_label()
    {
        Groups cigars = Groups.Cigars();
        ClusteringResult plain = cigars.Fit(Shape.Oval);
        ClusteringResult changed = cigars.Map(row => [1e6 + 1000 * row[0], 2024, row[1] / 10]).Fit(Shape.Oval);
        cigars.AssertFound(changed);
        Verify.Close(plain.Cost + cigars.Rows.Length * Math.Log(100), changed.Cost, 1e-6);
    }

    [Fact]
    public void A_category_that_has_nothing_to_do_with_the_groups_does_not_split_them()
    {
        var random = new Random(2);
        double[] Levels() => random.Next(2) == 0 ? [1, 0] : [0, 1];
        Groups groups = Groups.Blobs(400, 2, 2, spread: 4).Map(row => [.. row, .. Levels()]);
        groups.AssertFound(groups.Fit(Shape.Oval), 0.95);
    }

    [Theory]
    [InlineData(30, 50)]
    [InlineData(900, 70)]
    public void Few_rows_or_many_columns_give_ovals_along_the_axes(int rows, int columns)
    {
        Groups groups = Groups.Blobs(rows, columns, 3, spread: 2);
        ClusteringResult result = groups.Fit(Shape.Oval);
        groups.AssertFound(result);
        Assert.All(result.Model.Ovals!, oval => Assert.Null(oval.Correlations));
    }

    [Fact]
    public void Weights_count_in_the_means_and_priors_and_their_unit_does_not()
    {
        ClusteringResult Fit(double unit) =>
            Clusterer.Fit(RowMatrix.FromRows(Line(0, 1, 100, 101, 7), [unit, 3 * unit, unit, unit, 0]), Ovals(2));

        ClusteringResult result = Fit(1);
        Verify.Close([0.75, 100.5], Flat(result.Centers));
        Verify.Close([4.0 / 6, 2.0 / 6], result.Model.Ovals!.Select(oval => oval.Prior), 1e-5);
        Verify.Close(1000 * result.Cost, Fit(1000).Cost);
    }

    [Fact]
    public void More_ovals_than_groups_all_keep_rows() => Verify.ForSeeds(5, random =>
        {
            Assert.DoesNotContain(0, Clusterer.Fit(Gaussian(random, 500, 2), Ovals(6)).Sizes);
            Assert.DoesNotContain(0, Clusterer.Fit(Lattice(random, 200, 1), Ovals(4)).Sizes);
        });

    [Fact]
    public void The_trace_ends_at_the_cost_with_its_guards()
    {
        // The guards count from their least value, which they have here: both ovals have the pooled variance.
        ClusteringResult result = Clusterer.Fit(RowMatrix.FromRows(B, [3, 3, 3, 3]), Ovals(2));
        Verify.Close(result.Cost, result.Trace[^1].Cost, 1e-6);
    }

    [Fact]
    public void A_fit_that_is_cut_short_says_so()
    {
        Groups cloud = Groups.Blobs(3000, 2, 4, spread: 0.5);
        Assert.Equal(DescentStatus.TimeLimit, cloud.Fit(Shape.Oval, options => options with { TimeLimit = TimeSpan.Zero }).Status);
        Assert.Equal(DescentStatus.TimeLimit, Clusterer.Fit(B, Ovals(2) with { TimeLimit = TimeSpan.Zero }).Status);
        Assert.Equal(DescentStatus.IterationLimit, cloud.Fit(Shape.Oval, options => options with { MaxIterations = 0 }).Status);
    }

    [Fact]
    public void A_search_that_used_up_its_share_of_the_limit_is_not_called_finished()
    {
        int reports = 0;
        var options = Ovals(2) with { TimeLimit = TimeSpan.FromSeconds(2), Progress = _ => Thread.Sleep(reports++ == 0 ? 1300 : 0) };
        Assert.Equal(DescentStatus.TimeLimit, Clusterer.Fit(B, options).Status);
    }

    [Fact]
    public void A_model_gives_the_probabilities_and_distances_that_were_worked_by_hand()
    {
        var model = ClusterModel.FromOvals([new([0, 0], [1, 1], [[1, 0.6], [0.6, 1]], 0.25), new([5, 1], [2, 1], null, 0.75)]);
        Verify.Close([Math.Sqrt(1.25), 2], model.Distances([1, 1]));

        // The densities at (1, 1) are e^(−0.625) / 0.8 and e^(−2) / 2, each over 2π.
        double first = 0.25 * Math.Exp(-0.625) / 0.8;
        double second = 0.75 * Math.Exp(-2) / 2;
        Labeling labeling = model.Label(new RowMatrix([1, 1], 2));
        Assert.Equal([0], labeling.Labels);
        Verify.Close([first / (first + second), -Math.Log(first / Math.Tau)], [labeling.ConfidenceOf(0), labeling.Cost]);
    }

    [Fact]
    public void The_runner_up_is_the_next_most_probable_oval_and_not_the_nearest()
    {
        var model = ClusterModel.FromOvals([new([0], [1], null, 0.5), new([1], [1], null, 1e-9), new([2], [1], null, 0.5)]);
        Assert.Equal((2, 2.0), model.Label(new RowMatrix([0], 1)).RunnerUp(0));
    }

    [Fact]
    public void Too_many_ovals_are_refused() =>
        Assert.Contains("at most 1000", Assert.ThrowsAny<ArgumentException>(() => Clusterer.Fit(B, Ovals(1001))).Message);

    [Fact]
    public void Numbers_that_make_no_oval_are_refused()
    {
        Assert.ThrowsAny<ArgumentException>(() => new Oval([0], [0], null, 1));
        Assert.ThrowsAny<ArgumentException>(() => new Oval([0], [1], null, 1.5));
        Assert.ThrowsAny<ArgumentException>(() => new Oval([0, 0], [1, 1], [[1, 0.5], [0.4, 1]], 1));
        Oval flat = new([0, 0], [1, 1], [[1, 1], [1, 1]], 1);
        Assert.Contains("positive definite", Assert.ThrowsAny<ArgumentException>(() => ClusterModel.FromOvals([flat])).Message);
    }
}
