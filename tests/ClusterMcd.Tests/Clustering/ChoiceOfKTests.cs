using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Scoring;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public sealed class ChoiceOfKTests
{
    private static KChoice Choose(double[][] rows, int? most = null) =>
        Clusterer.ChooseK(RowMatrix.FromRows(rows), new() { Clusters = 2 }, most);

    private static double[][] Around(IEnumerable<double[]> centers, int each) =>
        [
            .. centers.SelectMany(
                (center, i) => Gaussian(new Random(i), each, 2).Select(row => new[] { row[0] + center[0], row[1] + center[1] })
            ),
        ];

    [Theory]
    [InlineData(5, 3)]
    [InlineData(6, 5)]
    public void The_range_goes_past_twelve_while_the_evidence_points_there(int across, int down)
    {
        double[][] rows = Around(
            Enumerable.Range(0, across * down).Select(i => new double[] { 9 * (i % across), 9 * (i / across) }),
            30
        );
        KChoice choice = Choose(rows);
        Assert.Equal((across * down, Structure.Clear), (choice.Best.Centers.Length, choice.Structure));
        Assert.Equal(12, Choose(rows, 12).Candidates[^1].K);
    }

    [Theory]
    [InlineData("bell", 600, 2)]
    [InlineData("bell", 300, 20)]
    [InlineData("flat", 600, 3)]
    [InlineData("skewed", 600, 3)]
    public void One_cloud_has_no_structure(string shape, int count, int columns)
    {
        var random = new Random(3);
        Func<double, double> map = shape switch { "flat" => _ => random.NextDouble(), "skewed" => Math.Exp, _ => value => value };
        KChoice choice = Choose([.. Gaussian(random, count, columns).Select(row => row.Select(value => map(value / 2)).ToArray())]);
        Assert.Equal((Structure.None, 12, 0), (choice.Structure, choice.Candidates[^1].K, choice.Alternatives.Count));
    }

    [Fact]
    public void Groups_within_groups_are_both_named()
    {
        KChoice choice = Choose(Around([[0, 0], [15, 0], [0, 15], [200, 0], [215, 0], [200, 15]], 40));
        Assert.Equal([2, 6], choice.Alternatives.Prepend(choice.Best.Centers.Length).Take(2));
    }

    [Fact]
    public void Many_rows_are_compared_on_a_summary_and_only_the_chosen_k_is_finished()
    {
        double[][] rows = Around([[0, 0], [15, 0], [0, 15]], 8000);
        KChoice choice = Choose(rows, 5);
        Assert.Equal([true, false, true, true], choice.Candidates.Select(candidate => candidate.IsEstimate));
        Assert.Equal(
            [3],
            choice.Candidates.Where(candidate => candidate.Status == DescentStatus.Stationary).Select(candidate => candidate.K)
        );
        Verify.Close(Cost(Objective.KMeans, rows, choice.Best.Centers), choice.Candidates[1].Cost);
        Assert.InRange(choice.Candidates[0].Cost / Clusterer.Fit(rows, new() { Clusters = 2 }).Cost, 0.97, 1.03);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_reference_has_the_means_and_covariance_of_the_rows(bool flat)
    {
        double[][] rows = [[1, 10], [2, 14], [3, 12], [10, 20]];
        double[][] drawn = Chunk(
            new ReferenceCloud(RowMatrix.FromRows(rows).Store).Draw(200_000, flat, new SeededRandom(1)).ToArray(),
            2
        );
        Assert.Equal(4, drawn.Average(row => row[0]), 0.05);
        Assert.Equal(12.5, drawn.Average(row => (row[0] - 4) * (row[0] - 4)), 0.3);
        Assert.Equal(12.5, drawn.Average(row => (row[0] - 4) * (row[1] - 14)), 0.3);
        Assert.Equal(14, drawn.Average(row => (row[1] - 14) * (row[1] - 14)), 0.3);
    }

    [Fact]
    public void Each_k_starts_from_the_centers_of_the_one_before()
    {
        RowMatrix rows = RowMatrix.FromRows(Gaussian(new Random(1), 300, 4));
        var options = new ClusteringOptions { Clusters = 15, Effort = Effort.Fast };
        double[][] before = Clusterer.Fit(rows, options).Centers;
        double continued = Clusterer.Fit(rows, options with { Clusters = 16, InitialCenters = before }).Cost;
        Verify.Close(continued, Clusterer.ChooseK(rows, options, 16).Candidates[1].Cost);
    }
}
