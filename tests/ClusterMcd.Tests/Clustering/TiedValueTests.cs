using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Scoring;

namespace ClusterMcd.Tests.Clustering;

public sealed class TiedValueTests
{
    private readonly Random random = new(1);

    private static KChoice Choose(int rows, Func<int, double[]> row) =>
        Clusterer.ChooseK(RowMatrix.FromRows([.. Enumerable.Range(0, rows).Select(row)]), new() { Clusters = 2 });

    [Fact]
    public void Rounded_limits_get_a_small_k()
    {
        KChoice choice = Choose(500, _ => [1000 * random.Next(5, 40), random.Next(4), random.Next(9)]);
        Assert.InRange(choice.Best.Centers.Length, 2, 4);
        Assert.NotEqual(Structure.Clear, choice.Structure);
    }

    [Fact]
    public void Stars_get_no_cluster_each_and_the_table_shows_why()
    {
        KChoice choice = Choose(300, row => [1 + row % 5]);
        Assert.Equal((2, KRule.Blurred, Structure.None), (choice.Best.Centers.Length, choice.Rule, choice.Structure));

        // With a cluster to each star, a row is √⅓ from its own and 1 from the next.
        Assert.Equal(1, choice.Candidates[^1].Indices.Silhouette);
        Verify.Close(1 - Math.Sqrt(1.0 / 3), choice.Candidates[^1].Criterion!.Value);
    }

    [Fact]
    public void The_copies_that_a_weight_stands_for_are_blurred_too()
    {
        RowMatrix rows = RowMatrix.FromRows([[0.0], [1.0]], [5, 5]);
        Assert.Equal((1, 0.5), Silhouette.Of(rows.Store, [0, 1], 2, self: 1, threads: 1, blur: 0.25));
    }

    [Fact]
    public void A_better_fit_of_the_chosen_k_keeps_the_rule_and_its_criterion()
    {
        KChoice choice = Choose(100, row => [row % 5]);
        KChoice improved = choice.WithBetterFit(choice.Best, choice.Candidates[0].Indices);
        Assert.Equal((KRule.Blurred, choice.Candidates[0].Criterion), (improved.Rule, improved.Candidates[0].Criterion));
    }

    [Fact]
    public void Groups_of_rounded_values_are_still_found()
    {
        double Rounded(int group) => Math.Round(group * 8 + random.Gaussian());
        KChoice choice = Choose(400, row => [Rounded(row % 2), Rounded(row / 2 % 2)]);
        Assert.Equal((4, KRule.Silhouette, Structure.Clear), (choice.Best.Centers.Length, choice.Rule, choice.Structure));
        Assert.All(choice.Candidates, candidate => Assert.Null(candidate.Criterion));
    }

    [Fact]
    public void The_blur_follows_steps_and_copies_but_not_rare_levels()
    {
        static double BlurOf(int rows, Func<int, double[]> row) =>
            TieBlur.Of(RowMatrix.FromRows([.. Enumerable.Range(0, rows).Select(row)]).Store);

        Verify.Close(100.0 / 3, BlurOf(100, row => [row % 7 * 10, random.NextDouble()]));
        Verify.Close(4 * 0.01 * 0.99 / 3, BlurOf(100, row => [row == 0 ? 1 : 0, random.NextDouble()]));
        Verify.Close(400.0 / 3, BlurOf(20, row => [.. Enumerable.Repeat<double>(row % 5, 400)]));
        Assert.Equal(0, BlurOf(100, _ => random.Gaussians(3)));
    }
}
