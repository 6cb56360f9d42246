using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Shapes;

public sealed class FreeShapeTests
{
    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.KMedians)]
    [InlineData(Objective.Weber)]
    public void Rings_are_found_and_the_cost_is_that_of_the_parts(Objective objective)
    {
        Groups rings = Groups.Rings();
        ClusteringResult result = rings.Fit(Shape.Free, options => options with { Objective = objective });
        rings.AssertFound(result);
        Assert.Equal(DescentStatus.Stationary, result.Status);
        Verify.Close(Cost(objective, rings.Rows, result.Model.Parts!.Centers), result.Cost);
    }

    [Theory]
    [InlineData(30_000, DescentStatus.Stationary)]
    [InlineData(130_000, DescentStatus.Unverified)]
    public void Many_rows_are_all_labeled_and_parts_of_a_sample_are_unverified(int count, DescentStatus status)
    {
        Groups rings = Groups.Rings(count);
        ClusteringResult result = rings.Fit(Shape.Free);
        rings.AssertFound(result);
        Assert.Equal((status, 0), (result.Status, result.Outliers));
        Verify.Close(result.Model.Parts!.Label(rings.Matrix).Cost, result.Cost);

        // The sample weighs as much as all rows, so its last estimate is close.
        Verify.Close(result.Cost, result.Trace[^2].Cost, 0.1);
    }

    [Fact]
    public void Bands_around_the_globe_are_found_across_the_date_line()
    {
        Groups bands = Groups.Draw(800, 2, (random, label) => [30 * label + random.Gaussian(), 360 * random.NextDouble() - 180]);
        bands.AssertFound(bands.Fit(Shape.Free, options => options with { Space = Space.Sphere }));
    }

    [Fact]
    public void Rings_of_directions_are_found_among_embeddings_of_any_length()
    {
        var random = new Random(2);
        double[][] axes = Gaussian(random, 96, 3);
        Groups rings = Groups.Rings().Map(row =>
        {
            double length = Math.Exp(random.Gaussian());
            return [.. axes.Select(axis => length * (axis[0] * row[0] + axis[1] * row[1] + 4 * axis[2] + 0.02 * random.Gaussian()))];
        });
        rings.AssertFound(rings.Fit(Shape.Free, options => options with { Objective = Objective.Cosine }));
    }

    [Fact]
    public void An_outlier_distance_leaves_noise_out()
    {
        var random = new Random(2);
        Groups rings = Groups.Rings(1500);
        double[][] noise =
            [.. Enumerable.Range(0, 100).Select(_ => new[] { 12 * random.NextDouble() - 6, 12 * random.NextDouble() - 6 })];
        ClusteringResult result =
            Clusterer.Fit([.. rings.Rows, .. noise], new() { Clusters = 2, Shape = Shape.Free, OutlierDistance = 0.4 });

        Assert.InRange(rings.Score(result.Labels[..1500]), 0.98, 1);
        int[] farOut = [.. Enumerable.Range(0, 100).Where(row => double.Hypot(noise[row][0], noise[row][1]) > 4)];
        Assert.InRange(farOut.Count(row => result.Labels[1500 + row] == ClusterModel.Outlier), 0.9 * farOut.Length, 100);
    }

    [Fact]
    public void Clusters_come_largest_first_with_their_means()
    {
        Groups groups = Groups.Draw(300, 3, (random, label) => [(label == 0 ? 0 : 100) + random.Gaussian()]);
        ClusteringResult result = Clusterer.Fit(groups.Rows, new() { Clusters = 2, Shape = Shape.Free });
        Assert.Equal([200, 100], result.Sizes);
        double Mean(Func<double, bool> takes) => Flat(groups.Rows).Where(takes).Average();
        Verify.Close([Mean(value => value > 50), Mean(value => value < 50)], Flat(result.Centers));
    }

    [Fact]
    public void A_model_measures_to_the_nearest_part_of_each_cluster()
    {
        var model = ClusterModel.FromParts(new(Line(0, 10, 20), outlierDistance: 6), [0, 1, 0], Line(10, 10));
        Assert.Equal([2, 8], model.Distances([18]));
        Labeling labeling = model.Label(new RowMatrix([18, 10, 5, 40], 1));
        Assert.Equal([0, 1, 0, ClusterModel.Outlier], labeling.Labels);
        Assert.Equal([0.75, 1, 0, 0], Enumerable.Range(0, 4).Select(labeling.ConfidenceOf));
    }

    [Fact]
    public void Parts_that_leave_a_cluster_empty_or_name_none_are_refused()
    {
        var parts = new ClusterModel(Line(0, 10));
        Assert.ThrowsAny<ArgumentException>(() => ClusterModel.FromParts(parts, [0, 0], Line(0, 10)));
        Assert.ThrowsAny<ArgumentException>(() => ClusterModel.FromParts(parts, [0, 2], Line(0, 10)));
        Assert.ThrowsAny<ArgumentException>(() => ClusterModel.FromParts(parts, [0], Line(0)));
    }
}
