using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public class LabelingTests
{
    [Fact]
    public void A_labeling_has_the_distances_sizes_means_and_cost_worked_by_hand()
    {
        var model = new ClusterModel(Line(0, 10), outlierDistance: 5);
        Labeling found = model.Label(RowMatrix.FromRows(Line(1, 4, 9, 30), [2, 1, 1, 1]));
        Assert.Equal([0, 0, 1, ClusterModel.Outlier], found.Labels);
        Assert.Equal([1, 4, 1, 20], Enumerable.Range(0, 4).Select(found.DistanceOf));
        Assert.Equal([2, 1], found.Sizes);
        Assert.Equal((1, 2 + 16 + 1 + 25), (found.Outliers, found.Cost));
        Assert.Equal(Line(2, 9), found.Means().Means);
        Assert.Equal([3, 1], found.Means().Weights);
    }

    [Fact]
    public void A_buffer_is_read_only_as_far_as_its_count()
    {
        var rows = RowMatrix.FromBuffer([3, 4, 0, 2, double.NaN], 2, 2, [1, 5, -1]);
        Assert.Equal([0.6, 0.8], rows.ToUnitLength()[0].ToArray());
        Assert.Equal(5, rows.Subset([1]).WeightOf(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => rows.WeightOf(2));
        Assert.Contains("from 0 to the 2 rows", Assert.Throws<ArgumentException>(() => RowMatrix.FromBuffer([1, 2], 3, 1)).Message);
    }

    [Fact]
    public void Rows_that_are_scaled_as_they_are_read_fit_as_their_copy_does()
    {
        var rows = RowMatrix.FromRows(Blobs(70_000, 16, 5, 3, out _));
        RowMatrix view = rows.ToUnitLength();
        Assert.False(view.Store.IsInPlace);
        var options = new ClusteringOptions { Clusters = 6, Effort = Effort.Fast };
        Assert.Equal(Clusterer.Fit(new RowMatrix(view.Store.ToArray(), 16), options).Centers, Clusterer.Fit(view, options).Centers);
    }

    [Fact]
    public void The_choice_of_k_finds_the_blobs_and_says_why_it_ended()
    {
        var rows = RowMatrix.FromRows(Blobs(400, 5, 4, 20, out _));
        KChoice choice = Clusterer.ChooseK(rows, new() { Clusters = 2 }, 6);
        Assert.Equal((4, RangeEnd.Complete), (choice.Best.Centers.Length, choice.End));
        Assert.Equal([2, 3, 4, 5, 6], choice.Candidates.Select(candidate => candidate.K));
        Assert.Equal(choice.Best.Model.Label(rows).Indices(), choice.Candidates[2].Indices);

        Assert.Equal(RangeEnd.TooFewRows, Clusterer.ChooseK(RowMatrix.FromRows(B), new() { Clusters = 2 }, 9).End);
        Assert.Equal(RangeEnd.TimeLimit, Clusterer.ChooseK(rows, new() { Clusters = 2, TimeLimit = TimeSpan.Zero }, 9).End);
        Assert.Equal(RangeEnd.Canceled, Clusterer.ChooseK(rows, new() { Clusters = 2 }, 9, new(canceled: true)).End);
        Assert.Throws<TooFewRowsException>(() => Clusterer.ChooseK(RowMatrix.FromRows(B), new() { Clusters = 5 }, 9));
    }
}
