using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives.KCenter;
using ClusterMcd.Clustering.Objectives.Weber;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>The guards against rounding, each where it alone makes the difference.</summary>
public sealed class RoundingTests
{
    /// <summary>
    /// The first row has close neighbors on all sides, so no valley leads out. Six rows pull against these five.
    /// </summary>
    private static readonly double[][] Ringed =
    [
        [0, 0],
        [1e-30, 0],
        [-1e-30, 0],
        [0, 1e-30],
        [0, -1e-30],
        .. Enumerable.Range(0, 6).Select(step => new[] { 5.0 + step / 2, 5.0 + (step + 1) / 2 }),
    ];

    private static void AssertPasses(FitCase input) => Assert.Null(FitJudge.Judge(input).Fault);

    private static LocalAssignment OnTheRingedRow() =>
        new ScannerCase(
            nameof(ScannerChoice.Tiles),
            Ringed,
            null,
            new() { Clusters = 1, Objective = Objective.Weber, InitialCenters = [Ringed[0]] }
        ).Assign();

    [Fact]
    public void The_check_frees_a_ringed_Weber_center_also_right_after_rows_changed_hands()
    {
        LocalAssignment assignment = OnTheRingedRow();
        double before = assignment.Cost;
        assignment.States[0].RowsChanged = true;
        Assert.Null(new CenterDescent(default).Run(new CheckedProblem(assignment, new(Mu: 0))));
        Assert.InRange(assignment.Cost, 0, 0.95 * before);
    }

    [Fact]
    public void A_solver_that_gave_up_makes_the_verdict_unverified()
    {
        LocalAssignment assignment = OnTheRingedRow();
        var problem = new CheckedProblem(assignment, new(Mu: 0));
        Assert.Equal(0, problem.Families[^1].Truncate());
        Assert.Equal(DescentStatus.Stationary, problem.Verdict);

        // Without its members, as on workers.
        assignment.Clusters[0].Solve(default, new double[2], tolerance: 1e-12);
        Assert.Equal(DescentStatus.Unverified, problem.Verdict);
    }

    [Fact]
    public void A_bound_that_merges_rows_promises_no_more_than_its_step_gains() => Verify.ForSeeds(200, random =>
        {
            double[][] rows = Gaussian(random, 8, 2);
            double[] point = random.Gaussians(2);
            double[] target = new double[2];
            var bound = new WeberBound(2);
            double cost = bound.Measure(new(RowMatrix.FromRows(rows).Store, [.. Enumerable.Range(0, 8)]), point, radius: 1.5);
            double promised = bound.Step(point, 1e-9, null, target);
            Assert.InRange(promised, 0, cost - Cost(Objective.Weber, rows, [target]) + 1e-12);
        });

    [Fact]
    public void A_ball_around_close_rows_meets_its_dual_to_the_last_digits() => Verify.ForSeeds(3000, random =>
        {
            int columns = random.Next(2, 5);
            double[][] originals = Draws.Many(random.Next(2, 5), () => Draws.Many(columns, () => (double)random.Next(100)));
            double gap = random.LogUniform(1e-11, 1e-5);
            double[][] rows =
                Draws.Many(12, () => random.Pick(originals).Select(value => value + gap * random.Next(3)).ToArray());
            double[] target = [.. rows[0]];
            var ball = new EnclosingBall(columns);
            double start = Math.Pow(Cost(Objective.KCenter, rows, [rows[0]]), 2);
            ball.Solve(new(RowMatrix.FromRows(rows).Store, [.. Enumerable.Range(0, 12)]), rows[0], start, target);
            Verify.Close(Cost(Objective.KCenter, rows, [target]), Math.Sqrt(ball.LowerBound()), 1e-11, absolute: 1e-13);
            Assert.InRange(ball.Admissions, 0, 30);
        });

    [Fact]
    public void A_center_does_not_creep_along_the_edge_of_a_half_space_far_from_the_origin()
    {
        double[][] rows =
        [
            [999999995904, -1000000, 1700000000, 0.10000000149011612, -0.47587302327156067],
            [999999995904, -1000000.1875, 1700000000, 0.10000000149011612, -0.7438867688179016],
            [999999995904, -999999.875, 1700000000, 0.10000000149011612, -1.436811089515686],
            [999999995904, -999999.1875, 1700000000, 0.10000000149011612, 0.0991365984082222],
            [999999995904, -1000001.4375, 1700000000, 0.10000000149011612, 0.9338711500167847],
        ];
        var options = new ClusteringOptions { Clusters = 5, Objective = Objective.Weber, Effort = Effort.Fast, Seed = 69 };
        AssertPasses(new(rows, options) { Set = new PlainHalfSpace([-2, -2, 1, 3, -1], -1998297991809.424) });
    }

    /// <summary>Sparse prices are differences of squared lengths, and these rows differ by far less than their lengths.</summary>
    [Theory]
    [InlineData(Objective.KMeans, 1e4)]
    [InlineData(Objective.Cosine, 1e4)]
    [InlineData(Objective.Cosine, 1e9)]
    [InlineData(Objective.Cosine, 1e12)]
    public void Far_sparse_rows_end_with_a_true_trace_and_the_labels_of_their_model(Objective objective, double far) =>
        Verify.ForSeeds(100, random =>
        {
            double Near(double value) => random.OneIn(2) ? value : value + random.Next(10) / 3.0;
            int columns = random.Next(2, 4);
            double[][] rows = Draws.Many(random.Pick(8, 240), () => new[] { Near(far), Near(-1e6), Near(0) }[..columns]);
            var options = new ClusteringOptions { Clusters = random.Next(4, 12), Objective = objective, Threads = 1 };
            AssertPasses(new(rows, options) { StoredAs = StoredAs.Nonzeros, Scanner = ScannerChoice.Sparse });
        });

    [Fact]
    public void Places_a_centimeter_apart_do_not_pass_between_two_caps_for_ever()
    {
        double[][] places =
        [
            [-21.9409, 0.7577001],
            [-21.9408998, 0.7577],
            [-21.9409, 0.7577002],
            [-21.940899899999998, 0.7577001],
        ];
        var options = new ClusteringOptions { Clusters = 2, Objective = Objective.KCenter, Space = Space.Sphere };
        AssertPasses(new(places, options with { InitialCenters = [[-21.94089985, 0.75770005], [-21.9409, 0.75770015]] }));
    }

    [Theory]
    [InlineData(nameof(ScannerChoice.Tiles))]
    [InlineData(nameof(ScannerChoice.Shortlists))]
    public void A_far_row_does_not_pass_between_bounded_centers_for_ever(string scanner) => Verify.ForSeeds(150, random =>
        {
            double[][] rows = [[0.3, 999_999_999], .. Draws.Many(14, () => Draws.Many(2, () => 0.1 * random.Next(7)))];
            var options = new ClusteringOptions { Clusters = 8, Effort = Effort.Fast, Threads = 1 };
            var box = new PlainBox([0.1, 0.2], [0.5, 0.5]);
            AssertPasses(new(rows, options) { Set = box, Scanner = Enum.Parse<ScannerChoice>(scanner) });
        });

    [Fact]
    public void A_sweep_moves_no_row_for_a_step_that_directions_will_not_take()
    {
        double[][] rows = [[-6.41e20, 1.43e20, 1.7e35], [9.6e19, -5.32e20, 1.7e35], [7.14e20, 1.322e21, 1.7e35]];
        var options = new ClusteringOptions
        {
            Clusters = 2,
            Objective = Objective.Cosine,
            Effort = Effort.Fast,
            InitialCenters = [[4.325e20, 4.585e20, 1.7e35], [-2.54e20, -9.96e20, 1.7e35]],
        };
        AssertPasses(new(rows, options) { Weights = [198.52, 0.879, 391.41], Scanner = ScannerChoice.Shortlists });
    }

    [Fact]
    public void A_row_one_bit_outside_the_bounds_does_not_hold_a_Weber_center()
    {
        double[][] rows = [[Math.BitDecrement(0.3), 0.3], [1, 1], [1, 1], [1, 1]];
        var options = new ClusteringOptions
        {
            Clusters = 1,
            Objective = Objective.Weber,
            Effort = Effort.Fast,
            InitialCenters = [[0.3, 0.3]],
            Constraints = ConvexSet.Box([0.3, 0.3], [2, 0.3]),
        };

        // On the line y = 0.3 the first row pulls with 1, and the others with 3 cos θ.
        Verify.Close([1 - 0.7 / Math.Sqrt(8), 0.3], Clusterer.Fit(rows, options).Centers[0], 1e-7);
    }

    [Fact]
    public void A_saved_model_keeps_the_last_bit_of_a_price_that_is_a_power_of_two()
    {
        // Neighboring doubles lie 2⁻²⁵ apart here, and so do the prices.
        double[][] rows = Line(202399999.99999997, 202400000, 202400000.00000003, 202399999.99999997, 202399999.99999997);
        var options = new ClusteringOptions { Clusters = 3, Objective = Objective.Weber, Effort = Effort.Fast, Seed = 7 };
        var limits = new PlantedLimits(LimitKind.Sizes, [0, 1, 1, 2, 0], [1, 1, 1, 1, 1], 0, true, false);
        AssertPasses(new(rows, options) { Limits = limits });
    }

    [Fact]
    public void Far_rows_in_several_clusters_do_not_keep_equal_sizes_going_round() => Verify.ForSeeds(60, random =>
        {
            int count = random.Next(40, 60);
            double[][] rows = Draws.Many(count, () => Draws.Many(2, () => Math.Round(random.Uniform(0, 20), 1)));
            for (int far = random.Next(1, 5); far > 0; far--)
                rows[far][far % 2] = random.Pick(999_999_999, -999_999_999);
            var limits = new PlantedLimits(LimitKind.EqualSizes, new int[count], Draws.Many(count, () => 1.0), 0, true, false);
            AssertPasses(new(rows, new() { Clusters = 6, Effort = Effort.Fast, Threads = 1 }) { Limits = limits });
        });

    [Fact]
    public void Sparse_rows_on_centers_that_a_model_rounds_anew_get_the_models_labels()
    {
        double[][] rows =
        [
            [0.2, 2024.3, -999999.8, 1700000000.4, 2024.3],
            [0.4, 2024.3, -999999.7, 1700000000.3, 2024.1],
            [0, 2024, -999999.7, 1700000000, 1000002023],
            [0.4, 2024.5, -999999.4, 1700000000.1, 2024.3],
            [0.1, 2024.3, -999999.7, 1700000000.4, 1000002023],
            [0.5, 2024.3, -999999.5, 1700000000.4, 2024.1],
        ];
        for (int seed = 1; seed <= 100; seed++)
        {
            var options = new ClusteringOptions { Clusters = 6, Objective = Objective.Cosine, Effort = Effort.Fast, Seed = seed };
            AssertPasses(new(rows, options) { StoredAs = StoredAs.Nonzeros, Scanner = ScannerChoice.Sparse });
        }
    }
}
