using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Tests.Clustering;

/// <summary>Rows that nearly coincide, lie far apart or have unlike units, each with the right answer.</summary>
public sealed class AwkwardCaseTests
{
    private static readonly double[][] Crowd = [[5, 5], [5, 6], [6, 5], [6, 6], [7, 7]];

    private static void AssertStationary(FitCase input) =>
        Assert.Equal(new(DescentStatus.Stationary, null), FitJudge.Judge(input));

    /// <summary>Three rows that differ by a gap, the first of which holds the center, and five that pull it away.</summary>
    private static double[][] CloseRows(double gap) => [[0.3, 0.3], [0.3 + gap, 0.3], [0.3, 0.3 + gap], .. Crowd];

    [Fact]
    public void A_center_that_creeps_along_a_valley_one_digit_wide_gives_up()
    {
        double next = Math.BitIncrement(20_000.0);
        double[][] rows = [[20_000, 0], [next, 0], [20_000, 0.0005], [next, 0.0005]];
        var options = new ClusteringOptions
        {
            Clusters = 1,
            Objective = Objective.Weber,
            Effort = Effort.Fast,
            InitialCenters = [[20_000, 6e-10]],
            MaxIterations = 3000,
        };
        ClusteringResult fit = Clusterer.Fit(rows, options);
        Assert.Equal(DescentStatus.Unverified, fit.Status);
        Assert.Equal(0.001, fit.Cost, 1e-13);
    }

    [Fact]
    public void The_smallest_ball_around_rows_that_differ_in_the_seventh_decimal_is_found()
    {
        double[][] rows =
        [
            [33.0000001, 62],
            [49.0000002, 17.0000002],
            [49.0000001, 17.0000001],
            [33, 62.0000001],
            [43.0000002, 49.0000001],
        ];
        ClusteringResult fit = Clusterer.Fit(rows, new() { Clusters = 1, Objective = Objective.KCenter });
        Assert.Equal(DescentStatus.Stationary, fit.Status);
        Assert.Equal(23.879908, fit.Cost, 1e-6);
    }

    [Theory]
    [InlineData(Space.Flat)]
    [InlineData(Space.Sphere)]
    public void Balls_around_rows_and_their_rounded_copies_are_stationary(Space space) => Verify.ForSeeds(20, random =>
        {
            double[][] rows = Draws.Many(50, () => Draws.Many(2, () => Math.Round(random.Uniform(0, 60), 2)));
            bool byFloats = random.OneIn(2);
            double Rounded(double value) => byFloats ? (float)value : value + 1e-8 * random.Next(-2, 3);
            double[][] copies = [.. rows.Select(row => row.Select(Rounded).ToArray())];
            var options =
                new ClusteringOptions { Clusters = 5, Objective = Objective.KCenter, Space = space, Effort = Effort.Fast };
            AssertStationary(new([.. rows, .. copies], options));
        });

    [Theory]
    [InlineData(5.6e-17)]
    [InlineData(2e-15)]
    [InlineData(1e-13)]
    [InlineData(1e-8)]
    public void Rows_that_nearly_coincide_do_not_hold_a_Weber_center(double gap)
    {
        double[][] rows = CloseRows(gap);
        var options =
            new ClusteringOptions { Clusters = 1, Objective = Objective.Weber, Effort = Effort.Fast, InitialCenters = [rows[0]] };
        ClusteringResult fit = Clusterer.Fit(rows, options);
        Assert.Equal(DescentStatus.Stationary, fit.Status);
        Assert.Equal(26.183052, fit.Cost, 1e-6);
        AssertStationary(new(rows, options with { Space = Space.Sphere }));
    }

    /// <summary>A coordinator has only the sums of its workers' rows.</summary>
    [Theory]
    [InlineData(5.6e-17, false)]
    [InlineData(2e-15, true)]
    public void From_sums_alone_a_Weber_center_leaves_such_rows_or_gives_up(double gap, bool givesUp)
    {
        RowStore rows = RowMatrix.FromRows([.. CloseRows(gap), [0.3, 0.3 - gap], [0.3 - gap, 0.3], [9, 9]]).Store;
        var context = new FitContext(ObjectiveRules.Of(Objective.Weber), rows, threads: 1);
        Cluster Of(params int[] ids)
        {
            Cluster cluster = context.Objective.CreateCluster(context);
            rows[0].CopyTo(cluster.Center);
            cluster.Rebuild(new(rows, ids));
            return cluster;
        }

        Cluster whole = Of();
        foreach (Cluster shard in new[] { Of(0, 1, 3, 4, 8), Of(2, 5, 6, 7, 9, 10) })
        {
            double[] sums = new double[shard.SumsLength];
            shard.ExportSums(sums);
            whole.Absorb(shard.Count, shard.Weight, shard.Cost, sums);
        }

        Improvement step = whole.Solve(default, new double[2], tolerance: 1e-12);
        Assert.Equal(givesUp, whole.GaveUp);
        Assert.Equal(!givesUp, step.Gain > 0.1);
    }

    [Theory]
    [InlineData(1.7e12)]
    [InlineData(1.7e15)]
    public void A_timestamp_that_all_rows_share_does_not_move_a_Weber_center(double time)
    {
        double[][] rows = [[time, 0, 0], [time, 1, 0], [time, 0, 1], [time, 1, 1], [time, 100, 100]];
        ClusteringResult fit = Clusterer.Fit(rows, new() { Clusters = 1, Objective = Objective.Weber });
        Assert.Equal(DescentStatus.Stationary, fit.Status);

        // By symmetry the center lies on the diagonal, where the slope is 0 at 1/2 + 1/√12.
        Verify.Close([time, 0.5 + 1 / Math.Sqrt(12), 0.5 + 1 / Math.Sqrt(12)], fit.Centers[0], 1e-7);
        Answer stuck = Answer.Of(fit) with { Centers = [rows[2]] };
        Assert.NotNull(new StationarityJudge(new(rows, new() { Clusters = 1, Objective = Objective.Weber }), stuck).FindFault());
    }

    [Fact]
    public void From_sums_alone_a_Weber_center_that_creeps_along_a_valley_gives_up()
    {
        RowStore rows = RowMatrix.FromRows([[0.0, -1], [0.0, 1], [1e4, -1], [1e4, 1]]).Store;
        var context = new FitContext(ObjectiveRules.Of(Objective.Weber), rows, threads: 1);
        Cluster cluster = context.Objective.CreateCluster(context);
        double[] target = [9000, 0];
        int rounds = 0;
        for (double gain = 1; gain > 0 && rounds < 5000; rounds++)
        {
            cluster.MoveTo(target);
            cluster.Rebuild(new(rows, [0, 1, 2, 3]));
            gain = cluster.Solve(default, target, 0).Gain;
        }

        Assert.True(cluster.GaveUp);
        Assert.InRange(rounds, 900, 1100);
    }

    [Fact]
    public void Every_Weber_center_of_sums_of_tenths_is_a_median() => Verify.ForSeeds(20, random =>
        {
            double[][] rows = Draws.Many(300, () => Draws.Many(2, () => 0.1 * random.Next(5) + 0.1 * random.Next(5)));
            AssertStationary(new(rows, new() { Clusters = 7, Objective = Objective.Weber, Effort = Effort.Fast }));
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Weber_takes_few_steps_on_columns_in_unlike_units(bool isTurned) => Verify.ForSeeds(5, random =>
        {
            double[] Row()
            {
                double income = Math.Round(random.Uniform(2e4, 2e5));
                return [income, random.Next(20) + (isTurned ? income / 2 : 0), Math.Round(random.NextDouble(), 2)];
            }

            var options =
                new ClusteringOptions { Clusters = 10, Objective = Objective.Weber, Effort = Effort.Fast, MaxIterations = 100 };
            AssertStationary(new(Draws.Many(200, Row), options));
        });

    [Fact]
    public void A_far_row_does_not_keep_equal_sizes_going_round() => Verify.ForSeeds(30, random =>
        {
            double[][] rows = Draws.Many(40, () => Draws.Many(2, () => Math.Round(random.Uniform(0, 20), 1)));
            rows[0][0] = 999_999_999;
            var limits = new PlantedLimits(LimitKind.EqualSizes, new int[40], Draws.Many(40, () => 1.0), 0, true, false);
            var input = new FitCase(rows, new() { Clusters = 4, Effort = Effort.Fast }) { Limits = limits };
            AssertStationary(input);

            // The far cluster's price must not drown those that divide the others.
            ClusteringResult fit = Clusterer.Fit(rows, input.ToOptions());
            Assert.InRange(fit.Model.Prices!.Count(price => Math.Abs(price) < 1e6), 3, 4);
        });

    [Fact]
    public void A_row_at_the_antipode_adds_to_the_pull_of_the_others()
    {
        // The center's own row resists with 2. Only the third row and the antipode together pull harder.
        for (int bearing = 0; bearing < 360; bearing += 45)
        {
            (double north, double east) = double.SinCosPi(bearing / 180.0);
            var options = new ClusteringOptions
            {
                Clusters = 1,
                Objective = Objective.Weber,
                Space = Space.Sphere,
                Effort = Effort.Fast,
                InitialCenters = [[0.0, 0]],
            };
            ClusteringResult fit = Clusterer.Fit(RowMatrix.FromRows([[0.0, 0], [0.0, 180], [north, east]], [2, 1, 1.1]), options);
            Verify.Close([north, east], fit.Centers[0], absolute: 1e-6);
        }
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    public void The_mean_of_places_near_each_others_antipodes_takes_few_steps(double miss)
    {
        var options = new ClusteringOptions
        {
            Clusters = 1,
            Space = Space.Sphere,
            Effort = Effort.Fast,
            InitialCenters = [[30.0, 90]],
            MaxIterations = 200,
        };
        AssertStationary(new([[0, 0], [miss, 180]], options));
    }

    [Fact]
    public void A_Weber_center_between_two_heavy_places_takes_few_steps()
    {
        var options =
            new ClusteringOptions { Clusters = 1, Objective = Objective.Weber, Space = Space.Sphere, Effort = Effort.Fast };
        double[][] places = [[10, 12.5], [5, 27.5], [5, 36.25]];
        foreach (double weight in (double[])[1e2, 1e4, 1e7, 1e10, 1e13])
        {
            var input = new FitCase(places, options with { InitialCenters = [places[1]], MaxIterations = 200 });
            AssertStationary(input with { Weights = [weight, 1, weight] });
        }
    }

    [Fact]
    public void Too_many_ties_at_a_Weber_center_on_the_sphere_are_not_called_stationary()
    {
        // Two heavy places hold the centers, and twelve light ones lie on the meridian between them.
        double[][] rows = [[0, -1], [0, 1], .. Enumerable.Range(1, 12).Select(latitude => new[] { latitude, 0.0 })];
        var options = new ClusteringOptions
        {
            Clusters = 2,
            Objective = Objective.Weber,
            Space = Space.Sphere,
            Effort = Effort.Fast,
            InitialCenters = rows[..2],
        };
        RowMatrix matrix = RowMatrix.FromRows(rows, [100, 100, .. Enumerable.Repeat(1.0, 12)]);
        Assert.Equal(DescentStatus.Unverified, Clusterer.Fit(matrix, options).Status);
    }

    [Fact]
    public void A_sparse_tie_whose_gain_is_lost_to_rounding_is_not_called_stationary()
    {
        // The middle row would gain 1.5 by changing sides, but the second column takes the digits of every price.
        double[][] rows = [[-1, 1e8], [1, 1e8], [2, 1e8]];
        var options = new ClusteringOptions { Clusters = 2, Effort = Effort.Fast, InitialCenters = [[0, 1e8], [2, 1e8]] };
        var input = new FitCase(rows, options) { StoredAs = StoredAs.Nonzeros, Scanner = ScannerChoice.Sparse };
        Assert.Equal(new(DescentStatus.Unverified, null), FitJudge.Judge(input));
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.Cosine)]
    public void A_sparse_row_just_at_the_outlier_distance_is_predicted_as_it_was_fitted(Objective objective) =>
        Verify.ForSeeds(100, random =>
        {
            double[][] rows = Draws.Many(6, () => Draws.Many(9, () => random.OneIn(2) ? 0 : 0.1 * random.Next(1, 30)));
            Array.ForEach(rows, row => row[random.Next(9)] = 0.7);
            var options = new ClusteringOptions { Clusters = 1, Objective = objective, FixedCenters = [rows[0]] };
            double distance = new ClusterModel([rows[0]], objective).Distances(rows[1])[0];
            RowMatrix sparse = new FitCase(rows, options) { StoredAs = StoredAs.Nonzeros }.ToMatrix();
            ClusteringResult fit = Clusterer.Fit(sparse, options with { OutlierDistance = distance });
            Assert.Equal(fit.Labels, fit.Predict(sparse));
        });

    [Fact]
    public void A_descent_whose_steps_undo_each_other_ends_as_stalled() =>
        Assert.Equal(DescentStatus.Stalled, new CenterDescent(default, maxIterations: 100_000).Run(new Seesaw()));

    /// <summary>Every step promises a gain, and the value only goes back and forth.</summary>
    private sealed class Seesaw : IDescentProblem, IVertexFamily
    {
        public double Value { get; private set; }

        public IReadOnlyList<IVertexFamily> Families => [this];

        public int Truncate() => 1;

        public Direction Solve(int vertex) => new(0, -1, 2, 1);

        public double ChangeAlong(int vertex, double length) => -1;

        public void Move(int vertex, double length) => Value = -1 - Value;
    }
}
