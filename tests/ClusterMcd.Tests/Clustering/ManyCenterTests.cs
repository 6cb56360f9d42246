using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning.Tiles;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>So many centers that tiles go by pivots and regions, and relocate in batches.</summary>
public sealed class ManyCenterTests
{
    private static FitContext ContextOf(RowStore rows, Objective objective = Objective.KMeans) =>
        new(ObjectiveRules.Of(objective), rows, threads: 1);

    [Theory]
    [InlineData(Objective.KMeans, null)]
    [InlineData(Objective.KMedians, null)]
    [InlineData(Objective.Weber, 2.5)]
    public void A_pass_by_pivots_finds_the_first_nearest_center(Objective objective, double? outlierDistance)
    {
        var random = new Random(1);
        double[][] centers = Lattice(random, 600, 2, side: 80);
        double[][] rows = [.. Lattice(random, 3000, 2, side: 90), [1e6, -1e6]];
        int Nearest(double[] row)
        {
            (int label, double cost) = centers.Select(center => RowCost(objective, row, center)).Index().MinBy(each => each.Item);
            return cost > outlierDistance ? ClusterModel.Outlier : label;
        }

        var model = new ClusterModel(centers, objective, outlierDistance);
        Assert.Equal(rows.Select(Nearest), model.Predict(RowMatrix.FromRows(rows)));
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.KMedians)]
    public void Groups_miss_no_near_center_while_centers_move(Objective objective)
    {
        var random = new Random(1);
        double[][] points = Gaussian(random, 700, 2);
        FitContext context = ContextOf(RowMatrix.FromRows(points).Store, objective);
        var centers = new CenterSet(context, Flat(points));
        var groups = new CenterGroups(context, centers);
        groups.Regroup();
        for (int round = 0; round < 60; round++)
        {
            int moved = random.Next(points.Length);
            points[moved] = random.Gaussians(2);
            groups.Move(moved, points[moved]);
            if (round % 20 == 0)
                groups.RegroupIfLoose();

            int source = random.Next(points.Length);
            double[] measures = [.. points.Select(point => RowCost(objective, point, points[source]))];
            NearCenters near = groups.Near(points[source], 0.3, context.WorkspaceOf(0));
            int[] labels = near.Labels.ToArray();
            double beyond = near.Beyond;
            Verify.Close(labels.Select(label => measures[label]), near.Measures[..labels.Length].ToArray());
            Assert.InRange(labels.Length, 1, points.Length / 2);
            Assert.InRange(context.Length(beyond), 0.2999, double.PositiveInfinity);
            Assert.All(centers.All.Except(labels), label => Assert.True(measures[label] >= beyond));

            double ReachOf(int center) => center % 50 == 0 ? 2 : 0.1;
            double[] least = Draws.Many(centers.PaddedCount, () => double.PositiveInfinity);
            groups.KeepNearest([source], ReachOf, least, context.WorkspaceOf(0));
            int[] within = Array.FindAll(centers.All, label => context.Length(measures[label]) <= ReachOf(label));
            Verify.Close(within.Select(label => measures[label]), within.Select(label => least[label]));
        }
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.Weber)]
    [InlineData(Objective.KMedians)]
    public void Regions_leave_out_no_row_that_a_seed_would_lower(Objective objective)
    {
        double[][] rows = Gaussian(new Random(1), 5000, 2);
        RowStore store = RowMatrix.FromRows(rows).Store;
        FitContext context = ContextOf(store, objective);
        var costs = new SeedCosts(context, store, k: 600);
        costs.Reset();
        double unit = context.Objective.CostAt(context.ScaledMeasure(1));
        for (int seeds = 1; seeds <= 30; seeds++)
        {
            double total = costs.TotalWith(rows[seeds - 1], context.WorkspaceOf(0)) / unit;
            Verify.Close(Cost(objective, rows, rows[..seeds]), total, 1e-5);
            costs.Add(rows[seeds - 1], context.WorkspaceOf(0));
        }

        // A draw by cost has the mean cost Σc² / Σc.
        double[] each = [.. rows.Select(row => Cost(objective, [row], rows[..30]))];
        var random = new SeededRandom(1);
        double[] drawn = Draws.Many(20_000, () => each[costs.Draw(random)]);
        Verify.Close(each.Sum(cost => cost * cost) / each.Sum(), drawn.Average(), 0.05);
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.KCenter)]
    public void A_descent_among_pivots_ends_where_the_judge_finds_nothing(Objective objective)
    {
        var options = new ClusteringOptions { Clusters = 520, Objective = objective, Effort = Effort.Fast };
        Ruling ruling = FitJudge.Judge(new(Gaussian(new Random(1), 2500, 2), options));
        Assert.Equal(new(DescentStatus.Stationary, null), ruling);
    }

    [Fact]
    public void Batches_alone_give_every_one_of_many_groups_its_center()
    {
        var random = new Random(1);
        double[][] middles = [.. Enumerable.Range(0, 2500).Select(group => new double[] { 8 * (group / 50), 8 * (group % 50) })];
        double[][] rows =
            [.. Enumerable.Range(0, 50_000).Select(row => middles[row % 2500].Select(x => x + random.Gaussian()).ToArray())];
        var matrix = RowMatrix.FromRows(rows);
        Assert.Equal(TileSearch.BatchesOnly, TileScanner.SearchFor(ContextOf(matrix.Store), rows.Length, 2500));
        double planted = new ClusterModel(middles).Cost(matrix);
        Assert.True(Clusterer.Fit(matrix, new() { Clusters = 2500, Effort = Effort.Fast }).Cost > planted);
        ClusteringResult fit = Clusterer.Fit(matrix, new() { Clusters = 2500 });
        Assert.Equal(DescentStatus.Stationary, fit.Status);
        Assert.All(fit.Sizes, size => Assert.InRange(size, 18, 22));
    }
}
