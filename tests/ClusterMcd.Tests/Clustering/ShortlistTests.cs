using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Scanning.Shortlists;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

/// <summary>Most of these force the shortlists on data that is small enough for plain formulas.</summary>
public class ShortlistTests
{
    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    /// <summary>Rows of many kinds, with every option that the objective takes in some draw.</summary>
    private static (double[][] Rows, double[]? Weights, ClusteringOptions Options) Draw(Objective objective, Random random)
    {
        int columns = random.Next(2) == 0 ? random.Next(2, 6) : random.Next(17, 60);
        int count = random.Next(60, 300);
        double unit = Math.Pow(10, 20 * random.Next(-1, 2));
        double offset = objective != Objective.Cosine && random.Next(4) == 0 ? 1e5 : 0;
        double[][] rows = random.Next(4) switch
        {
            0 => Lattice(random, count, columns, side: 9),
            1 => Blobs(count, columns, 5, Math.Pow(10, random.Next(4)), out _, random.Next()),
            2 => [.. Gaussian(random, count, columns).Select(row => row.Select(value => Math.Exp(3 * value)).ToArray())],
            _ => Gaussian(random, count, columns),
        };
        rows = [.. rows.Select(row => row.Select(value => (value + offset) * unit).ToArray())];
        bool plain = objective == Objective.KCenter;
        double[]? weights = plain || random.Next(2) == 0
            ? null
            : [.. rows.Select(_ => random.Next(10) == 0 ? 0 : Math.Exp(3 * random.Gaussian()))];
        double reach =
            objective == Objective.Cosine ? 0.5 : unit * (objective == Objective.KMedians ? columns : 1.3 * Math.Sqrt(columns));
        var options = new ClusteringOptions
        {
            Clusters = random.Next(1, 25),
            Objective = objective,
            Scanner = Scanner.Shortlists,
            Threads = 1,
            Seed = random.Next(),
            MaxIterations = 5000,
            Effort = random.Next(2) == 0 ? Effort.Fast : Effort.Default,
            FixedCenters = random.Next(3) == 0 ? [rows[0]] : null,
            OutlierDistance = !plain && random.Next(3) == 0 ? reach : null,
            Constraints = objective != Objective.Cosine && columns < 30 && random.Next(3) == 0
                ? ConvexSet.Box([.. rows[0].Select(_ => offset * unit)], [.. rows[0].Select(_ => (offset + 5) * unit)])
                : null,
        };
        return (rows, weights, options);
    }

    private static double Noise(Objective objective, double[][] rows, double[]? weights) =>
        objective == Objective.Cosine ? 1e-14 * (weights?.Sum() ?? rows.Length) : 0;

    [Theory]
    [MemberData(nameof(Objectives))]
    public void A_fit_has_true_labels_and_cost_and_leaves_the_exact_layout_no_step(Objective objective) =>
        Verify.ForSeeds(60, random =>
        {
            (double[][] rows, double[]? weights, ClusteringOptions options) = Draw(objective, random);
            var matrix = RowMatrix.FromRows(rows, weights);
            ClusteringResult result = Clusterer.Fit(matrix, options);
            Assert.Contains(result.Status, new[] { DescentStatus.Stationary, DescentStatus.Unverified });
            double noise = Noise(objective, rows, weights);
            Verify.Close(Cost(objective, rows, result.Centers, weights, options.OutlierDistance), result.Cost, absolute: noise);
            Assert.Equal(result.Predict(matrix), result.Labels);
            Assert.All(result.Centers.Skip(options.FixedCount), center => Assert.True(options.Constraints?.Contains(center) ?? true));

            ClusteringOptions again = options with
            {
                Scanner = Scanner.Tiles,
                Effort = Effort.Fast,
                Mu = 0,
                InitialCenters = result.Centers[options.FixedCount..],
            };
            Verify.Close(result.Cost, Clusterer.Fit(matrix, again).Cost, absolute: noise);
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Every_step_gains_its_price_and_every_pass_is_exact(Objective objective) => Verify.ForSeeds(25, random =>
        {
            (double[][] rows, double[]? weights, ClusteringOptions options) = Draw(objective, random);
            options = options with { InitialCenters = rows[options.FixedCount..options.Clusters] };
            RowStore store = ObjectiveRules.Of(objective).Prepare(RowMatrix.FromRows(rows, weights).Store, "Row");
            (FitContext context, double[] given) = FitSetup.Create(options, store);
            var assignment = new ShortlistAssignment(context, store, given);
            double noise = Noise(objective, rows, weights);
            double Reported() => context.Objective.Report(assignment.Cost);
            double TrueCost() =>
                Cost(objective, rows, Chunk(assignment.Centers.Values, store.Columns), weights, options.OutlierDistance);

            var sweep = assignment.Vertices(new(double.PositiveInfinity))[1];
            for (int step = 0; step < 40 && sweep.Truncate() > 0; step++)
            {
                double before = assignment.Cost;
                Direction direction = sweep.Solve(0);
                if (direction.MaxLength == 0)
                    break;
                sweep.Move(0, 1);
                Assert.True(assignment.Cost <= before * (1 + 1e-10) + (objective == Objective.KCenter ? 0 : direction.ModelValue));
                Assert.True(TrueCost() <= Reported() * (1 + 1e-9) + noise);
                if (random.Next(2) == 0)
                    continue;
                assignment.Refresh();
                Verify.Close(TrueCost(), Reported(), absolute: noise);
            }
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Sweeps_follow_the_centers_step_after_step_with_no_check_to_help_them(Objective objective)
    {
        double[][] rows = Gaussian(new Random(6), 2000, 40);
        RowStore store = ObjectiveRules.Of(objective).Prepare(RowMatrix.FromRows(rows).Store, "Row");
        var options = new ClusteringOptions { Clusters = 8, Objective = objective, InitialCenters = rows[..8] };
        (FitContext context, double[] given) = FitSetup.Create(options, store);
        var assignment = new ShortlistAssignment(context, store, given);
        int steps = 0;
        new DescentLoop(new FixedStep()) { Observer = _ => ++steps > 0 }.Run(new ClusteringProblem(assignment, new(Mu: 0)));
        Assert.InRange(steps, 5, 1000);
    }

    [Theory]
    [InlineData(Objective.KMeans, false)]
    [InlineData(Objective.KMeans, true)]
    [InlineData(Objective.Cosine, false)]
    public void A_rows_price_is_the_change_in_its_clusters_least_cost(Objective objective, bool boxed) =>
        Verify.ForSeeds(40, random =>
        {
            double[][] rows = Gaussian(random, 5, 3);
            double[] weights = [.. rows.Select(_ => 0.2 + 3 * random.NextDouble())];
            ConvexSet? box = boxed ? ConvexSet.Box([0, 0, -9], [0.3, 9, 9]) : null;
            ObjectiveRules rules = ObjectiveRules.Of(objective);
            RowStore store = rules.Prepare(RowMatrix.FromRows(rows, weights).Store, "Row");
            Cluster cluster = rules.CreateCluster(new(rules, store, 1));
            cluster.Constraint = box;
            cluster.Center[1] = 1;
            cluster.Rebuild(new(store, [0, 1, 2, 3]));
            double[] aim = new double[3];
            double inertia = cluster.Aim(aim);
            double Least(params int[] ids) => CalculusTwin.Least(objective, [.. ids.Select(id => (rows[id], weights[id]))], box);
            double Price(int row, int sign) =>
                cluster.CostChange(store[row], sign * weights[row], RowCost(Objective.KMeans, store[row].ToArray(), aim), inertia);

            Verify.Close(Least(0, 1, 2, 3, 4) - Least(0, 1, 2, 3), Price(4, 1), absolute: 1e-7);
            Verify.Close(Least(1, 2, 3) - Least(0, 1, 2, 3), Price(0, -1), absolute: 1e-7);
        });

    [Fact]
    public void Sweeps_leave_a_minimum_that_holds_Lloyds_steps_unless_mu_forbids_it()
    {
        // {0, 4} and {7} cost 8, and 4 is nearer to 2 than to 7 by a margin of 5. {0} and {4, 7} cost 4.5.
        var options = new ClusteringOptions
        {
            Clusters = 2,
            Scanner = Scanner.Shortlists,
            Effort = Effort.Fast,
            InitialCenters = Line(2, 7),
        };
        Verify.Close(4.5, Clusterer.Fit(Line(0, 4, 7), options with { Mu = 5.1 }).Cost);
        Verify.Close(8, Clusterer.Fit(Line(0, 4, 7), options with { Mu = 4.9 }).Cost);
    }

    [Fact]
    public void A_tie_that_offers_descent_is_found()
    {
        var options = new ClusteringOptions { Clusters = 2, Scanner = Scanner.Shortlists, Effort = Effort.Fast, Mu = 0 };
        Verify.Close(2, Clusterer.Fit(Line(0, 4, 6), options with { InitialCenters = Line(2, 6) }).Cost);
    }

    [Fact]
    public void Wide_rows_take_the_shortlists_find_every_blob_and_far_row_and_ignore_the_threads()
    {
        double[][] blobs = Blobs(12_000, 96, 100, 2, out double[][] centers);
        double[][] far = [.. Gaussian(new Random(2), 3, 96).Select(row => row.Select(value => 300 * value).ToArray())];
        var rows = RowMatrix.FromFloatRows([.. blobs.Concat(far).Select(row => Array.ConvertAll(row, value => (float)value))]);
        Assert.True(DataShape.SuitsShortlists(default, rows.Store, 103));

        ClusteringResult one = Clusterer.Fit(rows, new() { Clusters = 103, Threads = 1 });
        Assert.Equal(DescentStatus.Stationary, one.Status);
        Assert.Equal([.. Enumerable.Repeat(120L, 100), 1, 1, 1], one.Sizes);
        Assert.True(one.Cost < new ClusterModel([.. centers, .. far]).Cost(rows));
        ClusteringResult five = Clusterer.Fit(rows, new() { Clusters = 103, Threads = 5 });
        Assert.Equal(one.Centers, five.Centers);
        Assert.Equal(one.Trace, five.Trace);
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Floats_fit_exactly_as_the_same_numbers_in_doubles_at_any_thread_count(Objective objective)
    {
        float[] values = [.. Blobs(17_000, 64, 12, 2, out _).SelectMany(row => row.Select(value => (float)value))];
        var floats = RowMatrix.FromFloats(values, 64);
        Assert.False(floats.Store.InPlaceIfSmall().IsInPlace);
        var options = new ClusteringOptions { Clusters = 14, Objective = objective, Effort = Effort.Fast, Scanner = Scanner.Shortlists };
        ClusteringResult expected = Clusterer.Fit(new RowMatrix(floats.Store.ToArray(), 64), options with { Threads = 1 });
        ClusteringResult actual = Clusterer.Fit(floats, options with { Threads = 3 });
        Assert.Equal(expected.Centers, actual.Centers);
        Assert.Equal(expected.Labels, actual.Labels);
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.KMedians)]
    public void A_wide_model_settles_what_single_precision_cannot(Objective objective) => Verify.ForSeeds(20, random =>
        {
            // Near twins, an exact twin, and a center too far for a float, among rows on both sides of an offset.
            double[][] seeds = Gaussian(random, 20, 70);
            double[][] centers =
            [
                .. seeds,
                .. seeds.Select(seed => seed.Select(value => value + 1e-9 * random.Gaussian()).ToArray()),
                seeds[0],
                [.. seeds[0].Select(_ => 1e60)],
            ];
            double[][] rows = [.. Gaussian(random, 150, 70), seeds[0]];
            var expected = rows.Select(row =>
                Enumerable.Range(0, centers.Length).MinBy(label => RowCost(objective, row, centers[label]))
            );
            Assert.Equal(expected, new ClusterModel(centers, objective).Predict(RowMatrix.FromRows(rows)));
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_tolerance_stops_sooner_with_its_own_status_and_a_true_cost(bool truncated)
    {
        double[][] rows = Gaussian(new Random(4), 12_000, 10);
        var options = new ClusteringOptions
        {
            Clusters = 8,
            Effort = Effort.Fast,
            Scanner = truncated ? Scanner.Shortlists : Scanner.Tiles,
        };
        ClusteringResult full = Clusterer.Fit(rows, options);
        ClusteringResult early = Clusterer.Fit(rows, options with { Tolerance = 1e-4 });
        Assert.Equal((DescentStatus.Stationary, DescentStatus.Tolerance), (full.Status, early.Status));
        Assert.InRange(early.Iterations, 1, full.Iterations / 2);
        Verify.Close(Cost(Objective.KMeans, rows, early.Centers), early.Cost);
        Assert.InRange(early.Cost, full.Cost, 1.02 * full.Cost);
    }

    [Fact]
    public void A_fit_that_is_stopped_at_any_step_has_true_labels_and_centers_that_are_means()
    {
        double[][] rows = Gaussian(new Random(5), 1500, 50);
        var matrix = RowMatrix.FromRows(rows);
        var options = new ClusteringOptions { Clusters = 20, Scanner = Scanner.Shortlists };
        double settled = Clusterer.Fit(matrix, options).Cost;
        for (int stop = 0; stop < 30; stop += 3)
        {
            using var source = new CancellationTokenSource();
            int left = stop;
            if (stop == 0)
                source.Cancel();
            ClusteringResult result = Clusterer.Fit(
                matrix,
                options with
                {
                    Progress = _ => (--left == 0 ? source : null)?.Cancel(),
                },
                source.Token
            );
            Assert.Equal(DescentStatus.Canceled, result.Status);
            Assert.Equal(result.Predict(matrix), result.Labels);
            Verify.Close(Cost(Objective.KMeans, rows, result.Centers), result.Cost);

            // Rows as centers would cost 1.6 times as much.
            Assert.InRange(result.Cost, 0, 1.15 * settled);
        }
    }

    [Fact]
    public void Float_rows_are_checked_and_named_like_others()
    {
        static string Refusal(Func<RowMatrix> make) => Assert.Throws<ArgumentException>(make).Message;
        Assert.Contains("row 1, column 0", Refusal(() => RowMatrix.FromFloats(new[] { 1, 2, float.PositiveInfinity, 4 }, 2)));
        Assert.Contains("Row 1 (from 0) has 1 entries", Refusal(() => RowMatrix.FromFloatRows([[1, 2], [3]])));
        RowMatrix rows = RowMatrix.FromEmbeddings([new float[] { 1, 2 }, new float[] { 0, 3, 4 }.AsMemory(1)], [5, 6]);
        ReadOnlySpan<double> first = rows[0];
        Assert.Equal([3, 4, 1, 2, 6], [.. rows[1], .. first, rows.WeightOf(1)]);
    }
}
