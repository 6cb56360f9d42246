using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Clustering.Shapes.Ovals;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

/// <summary>The choice of the shape and of k, and the verdict on the clusters.</summary>
public sealed class ShapeChoiceTests
{
    private static Groups Named(string name) =>
        name switch
        {
            "rings" => Groups.Rings(),
            "cigars" => Groups.Cigars(),
            "close cigars" => Groups.Cigars(800, 4, step: 4),
            "cross" => Groups.Cross(),
            "cloud" => Groups.Blobs(600, 2, 1),
            _ => Groups.Blobs(400, 3, 4),
        };

    [Theory]
    [InlineData("rings", Shape.Free, "Free shapes follow the gaps", 1)]
    [InlineData("cigars", Shape.Oval, "Ovals follow the gaps", 1)]
    [InlineData("close cigars", Shape.Oval, "times as likely", 1)]
    [InlineData("cross", Shape.Oval, "times as likely", 0.85)]
    [InlineData("blobs", Shape.Round, "part no row from its neighbors", 1)]
    public void The_shape_is_chosen_with_k_and_without(string name, Shape shape, string reason, double least)
    {
        Groups groups = Named(name);
        Assert.All([groups.Fit(Shape.Auto), groups.ChooseK(Shape.Auto).Best], result =>
        {
            Assert.Equal((shape, shape), (result.Model.Shape, result.ShapeChoice!.Shape));
            Assert.Contains(reason, result.ShapeChoice.Reason);
            groups.AssertFound(result, least);
        });
    }

    [Fact]
    public void A_shape_that_a_sample_chose_is_fitted_on_all_rows()
    {
        Groups rings = Groups.Rings(15_000);
        rings.AssertFound(rings.Fit(Shape.Auto));
        rings.AssertFound(rings.ChooseK(Shape.Auto).Best);
    }

    [Fact]
    public void Round_clusters_that_touch_stay_round_and_are_those_of_a_plain_fit()
    {
        Groups groups = Groups.Draw(900, 3, (random, label) => [4 * label + random.Gaussian(), random.Gaussian()]);
        ClusteringResult chosen = groups.Fit(Shape.Auto);
        Assert.Equal((Shape.Round, groups.Fit(Shape.Round).Cost), (chosen.Model.Shape, chosen.Cost));
    }

    [Theory]
    [InlineData(1000, 16, 3)]
    [InlineData(4000, 16, 25)]
    public void Round_groups_that_overlap_are_not_given_up_for_an_oval_that_swallows_them(int rows, int columns, int k) =>
        Assert.Equal(Shape.Round, Groups.Blobs(rows, columns, k, spread: 0.4).Fit(Shape.Auto).Model.Shape);

    [Fact]
    public void Many_ovals_in_many_columns_are_worth_their_search()
    {
        var random = new Random(3);
        double[][][] maps = [.. Enumerable.Range(0, 8).Select(_ => Gaussian(random, 16, 17))];
        Groups groups = Groups.Draw(4000, 8, (source, label) =>
        {
            double[] point = [.. source.Gaussians(16), 2];
            return [.. maps[label].Select(line => line.Zip(point, (factor, value) => factor * value).Sum())];
        });
        groups.AssertFound(groups.Fit(Shape.Auto), 0.99);
    }

    [Fact]
    public void Options_that_need_round_clusters_keep_them()
    {
        ClusteringResult result = Groups.Rings().Fit(Shape.Auto, options => options with { Limits = ClusterLimits.EqualSizes });
        Assert.Equal(Shape.Round, result.Model.Shape);
        Assert.Contains("no other shape goes with these options", result.ShapeChoice!.Reason);
    }

    [Theory]
    [InlineData(Shape.Oval, KRule.Likelihood)]
    [InlineData(Shape.Free, KRule.Gaps)]
    public void Each_shape_finds_k_by_its_own_rule(Shape shape, KRule rule)
    {
        Groups cigars = Groups.Cigars(800, 4);
        KChoice choice = cigars.ChooseK(shape, most: 6);
        cigars.AssertFound(choice.Best, 0.98);
        Assert.Equal((rule, Structure.Clear), (choice.Rule, choice.Structure));
        Assert.Equal(5, choice.Candidates.Count(candidate => candidate.Criterion is not null));
    }

    [Fact]
    public void The_criterion_of_ovals_charges_half_the_logarithm_of_the_rows_for_each_parameter()
    {
        // Two ovals in a plane have a prior, two means and three entries of a covariance each, and the priors add up to 1.
        KCandidate candidate = Groups.Cigars(200, 2).ChooseK(Shape.Oval, most: 2).Candidates[0];
        Verify.Close(candidate.Cost + 11 * 0.5 * Math.Log(200), candidate.Criterion!.Value);
    }

    [Theory]
    [InlineData(Shape.Round)]
    [InlineData(Shape.Oval)]
    [InlineData(Shape.Free)]
    [InlineData(Shape.Auto)]
    public void One_cloud_has_no_structure(Shape shape) =>
        Assert.Equal(Structure.None, Groups.Blobs(600, 2, 1).ChooseK(shape, most: 4).Structure);

    [Fact]
    public void Normal_rows_pass_for_normal_and_flat_skewed_or_long_tailed_ones_do_not()
    {
        static bool Passes(Func<Random, double> draw)
        {
            Groups groups = Groups.Draw(1200, 2, (random, label) => [draw(random) + 100 * label, random.Gaussian()])
                .Map(row => [row[0], row[0] + row[1]]);
            return Normality.Holds(groups.Matrix.Store, groups.Truth, 2);
        }

        Assert.True(Passes(random => random.Gaussian()));
        Assert.False(Passes(random => random.NextDouble()));
        Assert.False(Passes(random => Math.Sqrt(-Math.Log(1 - random.NextDouble()))));
        Assert.False(Passes(random => (random.Next(4) == 0 ? 3 : 1) * random.Gaussian()));
    }

    [Fact]
    public void Slices_of_a_ring_are_not_clear() => Assert.NotEqual(Structure.Clear, Groups.Rings().ChooseK(Shape.Round).Structure);

    [Fact]
    public void Clusters_with_a_gap_inside_are_not_clear()
    {
        Groups pairs =
            Groups.Draw(400, 4, (random, label) => [100 * (label / 2) + random.Gaussian(), 15 * (label % 2) + random.Gaussian()]);
        Assert.Equal(Structure.Weak, pairs.ChooseK(Shape.Round, most: 2).Structure);
        KChoice finer = pairs.ChooseK(Shape.Auto);
        Assert.Equal((4, Structure.Clear), (finer.Best.Sizes.Length, finer.Structure));
    }

    [Theory]
    [InlineData(Shape.Round)]
    [InlineData(Shape.Auto)]
    public void A_cluster_for_each_tied_value_is_not_clear(Shape shape)
    {
        var ties = RowMatrix.FromRows(Lattice(new Random(1), 900, 2, side: 3));
        Assert.NotEqual(Structure.Clear, Clusterer.ChooseK(ties, new() { Clusters = 2, Shape = shape }, 9).Structure);
    }

    [Theory]
    [InlineData(Shape.Round)]
    [InlineData(Shape.Auto)]
    public void A_few_far_rows_against_the_rest_are_not_clear(Shape shape)
    {
        Groups groups = Groups.Draw(600, 100, (random, label) => [(label == 0 ? 500 : 0) + random.Gaussian(), random.Gaussian()]);
        KChoice choice = groups.ChooseK(shape, most: 4);
        Assert.Equal([594, 6], choice.Best.Sizes);
        Assert.Equal(Structure.Weak, choice.Structure);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void Far_rows_do_not_vanish_in_a_clear_free_shape(int far)
    {
        var random = new Random(1);
        double[][] rows =
            [.. Gaussian(random, 600 + far, 2).Select((row, i) => new[] { row[0] + (i < 600 ? 28 * (i % 2) : 400), row[1] })];
        KChoice Choose(Shape shape) => Clusterer.ChooseK(RowMatrix.FromRows(rows), new() { Clusters = 2, Shape = shape });
        Assert.NotEqual(Structure.Clear, Choose(Shape.Free).Structure);
        Assert.Contains(far, Choose(Shape.Auto).Best.Sizes);
    }

    [Theory]
    [InlineData(Shape.Round)]
    [InlineData(Shape.Auto)]
    public void Copies_of_rows_from_one_cloud_are_not_clear(Shape shape)
    {
        var copies = RowMatrix.FromRows([.. Gaussian(new Random(1), 60, 2).SelectMany(row => Enumerable.Repeat(row, 20))]);
        Assert.NotEqual(Structure.Clear, Clusterer.ChooseK(copies, new() { Clusters = 2, Shape = shape }, 12).Structure);
    }

    [Fact]
    public void A_tiny_cluster_is_not_clear_however_high_the_contrast()
    {
        Assert.True(new Contrast(9, 9, 9, HasTinyCluster: false, HasGapInside: false).IsClear);
        Assert.False(new Contrast(9, 9, 9, Contrast.HasTiny([500, 500, 29]), HasGapInside: false).IsClear);
    }

    [Fact]
    public void Values_that_lie_far_apart_are_still_no_groups()
    {
        // Each value has its own column, in which the blur cannot reach the others.
        Groups values =
            Groups.Draw(600, 3, (_, label) => [.. Enumerable.Range(0, 30).Select(column => column % 3 == label ? 1.0 : 0)]);
        Assert.NotEqual(Structure.Clear, values.ChooseK(Shape.Round, most: 3).Structure);
    }

    [Fact]
    public void An_outlier_does_not_spoil_the_verdict_on_the_others()
    {
        var rows = RowMatrix.FromRows([.. Groups.Blobs(400, 2, 2).Rows, [1e4, -1e4]]);
        KChoice choice = Clusterer.ChooseK(rows, new() { Clusters = 2, OutlierDistance = 30 }, 2);
        Assert.Equal((1, Structure.Clear), (choice.Best.Outliers, choice.Structure));
    }

    [Theory]
    [InlineData("rings", Shape.Free)]
    [InlineData("cigars", Shape.Oval)]
    [InlineData("blobs", null)]
    [InlineData("cloud", null)]
    public void A_shape_is_suggested_only_for_gaps_that_round_clusters_miss(string name, Shape? shape) =>
        Assert.Equal(shape, Clusterer.SuggestShape(Named(name).Matrix, new() { Clusters = 2 })?.Shape);
}
