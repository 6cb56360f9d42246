using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public class ClustererTests
{
    private static readonly double[][] Large = Blobs(50_000, 3, 8, 3, out _);
    private static readonly RowMatrix LargeMatrix = RowMatrix.FromRows(Large);

    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void The_thread_count_changes_nothing_and_the_best_cost_never_rises(Objective objective)
    {
        ClusteringResult Fit(int threads) =>
            Clusterer.Fit(
                LargeMatrix,
                new()
                {
                    Clusters = 10,
                    Objective = objective,
                    Threads = threads,
                }
            );
        ClusteringResult one = Fit(1);
        Assert.Equal(DescentStatus.Stationary, one.Status);
        Verify.Close(Cost(objective, Large, one.Centers), one.Cost);
        Verify.Close(one.Trace[^1].Cost, one.Cost);
        Assert.Equal(one.Sizes.OrderDescending(), one.Sizes);
        Assert.Equal(one.Labels, one.Predict(LargeMatrix));
        Assert.Contains(one.Trace, step => step.IsEstimate);
        Assert.All(one.Trace.Zip(one.Trace.Skip(1)), pair =>
            Assert.True(pair.First.IsEstimate != pair.Second.IsEstimate || pair.Second.Cost <= pair.First.Cost * (1 + 1e-12))
        );

        foreach (ClusteringResult other in new[] { Fit(2), Fit(8) })
        {
            Assert.Equal(one.Centers, other.Centers);
            Assert.Equal(one.Trace, other.Trace);
            Assert.Equal((one.Cost, one.Stationarity), (other.Cost, other.Stationarity));
        }
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void More_effort_is_never_worse_and_the_population_ignores_the_threads(Objective objective)
    {
        double[][] rows = Gaussian(new Random(3), 300, 3);
        ClusteringResult Fit(Effort effort, int threads) =>
            Clusterer.Fit(
                rows,
                new()
                {
                    Clusters = 9,
                    Objective = objective,
                    Effort = effort,
                    Threads = threads,
                }
            );
        ClusteringResult thorough = Fit(Effort.Thorough, 1);
        Assert.Equal(thorough.Centers, Fit(Effort.Thorough, 3).Centers);
        Assert.InRange(Fit(Effort.Default, 1).Cost, thorough.Cost * (1 - 1e-5), Fit(Effort.Fast, 1).Cost * 0.9999);
    }

    [Theory]
    [InlineData(2, 152.34795176)]
    [InlineData(3, 78.8514414261)]
    [InlineData(7, 34.2982296651)]
    [InlineData(10, 25.83405482)]
    public void Iris_reaches_its_proven_optimum(int k, double optimum)
    {
        double[][] rows =
        [
            .. File.ReadLines(Repository.Iris).Skip(1).Select(line => line.Split(',')[..4].Select(Repository.Number).ToArray()),
        ];
        Verify.Close(optimum, Clusterer.Fit(rows, new() { Clusters = k }).Cost);
    }

    [Fact]
    public void A_few_far_rows_survive_the_summary()
    {
        double[][] rows = [.. Large, [1e5, 0, 0], [0, -1e5, 0]];
        ClusteringResult result = Clusterer.Fit(rows, new() { Clusters = 4, Effort = Effort.Fast });
        Assert.Equal([1, 1], result.Sizes[2..]);
    }

    [Fact]
    public void Weights_act_like_repeated_rows() => Verify.ForSeeds(10, random =>
        {
            double[][] rows = Gaussian(random, 30, 2);
            double[] weights = [.. rows.Select(_ => (double)random.Next(4))];
            var options = new ClusteringOptions
            {
                Clusters = 3,
                Effort = Effort.Thorough,
                Objective = (Objective)random.Next(3),
                Threads = 1,
            };
            double repeated = Clusterer
                .Fit([.. rows.SelectMany((row, i) => Enumerable.Repeat(row, (int)weights[i]))], options)
                .Cost;
            Verify.Close(repeated, Clusterer.Fit(RowMatrix.FromRows(rows, weights), options).Cost);
        });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Awkward_data_ends_with_a_true_cost(Objective objective) => Verify.ForSeeds(60, random =>
        {
            int columns = random.Next(2, 6),
                count = random.Next(8, 60);
            double unit = Math.Pow(10, random.Next(-3, 4) * 10),
                offset = random.Next(3) == 0 ? 1e6 : 0;
            double[][] rows = random.Next(4) switch
            {
                0 => Lattice(random, count, columns),
                1 =>
                [
                    .. Gaussian(random, count, 1)
                        .Select(t => Enumerable.Range(1, columns).Select(slope => slope * t[0] + 1).ToArray()),
                ],
                2 => [.. Gaussian(random, count, columns).Select(row => row.Select(value => Math.Exp(6 * value)).ToArray())],
                _ => Gaussian(random, count, columns),
            };
            rows =
            [
                .. rows.Select(row =>
                    row.Select(value => (value + (objective == Objective.Cosine ? 0 : offset)) * unit).ToArray()
                ),
            ];
            double[]? weights =
                objective == Objective.KCenter || random.Next(2) == 0
                    ? null
                    : [.. rows.Select(_ => Math.Exp(8 * random.Gaussian()))];
            var options = new ClusteringOptions
            {
                Clusters = random.Next(1, 5),
                Objective = objective,
                Threads = 1,
                MaxIterations = 5000,
                FixedCenters = random.Next(4) == 0 ? [rows[0]] : null,
            };

            ClusteringResult result = Clusterer.Fit(RowMatrix.FromRows(rows, weights), options);
            Assert.Equal(DescentStatus.Stationary, result.Status);
            Assert.DoesNotContain(0, result.Sizes);
            double expected = Cost(objective, rows, result.Centers, weights),
                noise = objective == Objective.Cosine ? 1e-14 * (weights?.Sum() ?? count) : 0;
            Assert.InRange(result.Cost, expected * (1 - 1e-9) - noise, expected * (1 + 1e-9) + noise);
        });

    [Theory]
    [InlineData(Objective.KMeans, 1e9, 1500)]
    [InlineData(Objective.Weber, 1e9, 1500)]
    [InlineData(Objective.Weber, 0, 40)]
    public void Clusters_as_narrow_as_the_last_digits_still_come_to_rest(Objective objective, double offset, int count) =>
        Verify.ForSeeds(12, random =>
        {
            double[][] rows =
            [
                .. Gaussian(random, count, 2)
                    .Select(row => row.Select(noise => offset + 10 * random.Next(1, 3) + 1e-6 * noise).ToArray()),
            ];
            ClusteringResult result = Clusterer.Fit(
                rows,
                new()
                {
                    Clusters = 25,
                    Objective = objective,
                    Effort = Effort.Fast,
                    MaxIterations = 5000,
                }
            );
            Assert.NotEqual(DescentStatus.IterationLimit, result.Status);
            Assert.All(result.Trace.Zip(result.Trace.Skip(1)), pair =>
                Assert.True(pair.Second.Cost <= pair.First.Cost * (1 + 1e-9))
            );
        });

    [Fact]
    public void Limits_and_cancellation_return_consistent_results()
    {
        using var source = new CancellationTokenSource();
        var cancels = new ClusteringOptions
        {
            Clusters = 20,
            Progress = at => (at.Step.Stage == FitStage.Relocation ? source : null)?.Cancel(),
        };
        ClusteringResult canceled = Clusterer.Fit(LargeMatrix, cancels, source.Token);
        ClusteringResult late = Clusterer.Fit(LargeMatrix, new() { Clusters = 20, TimeLimit = TimeSpan.Zero });
        Assert.Equal((DescentStatus.Canceled, DescentStatus.TimeLimit), (canceled.Status, late.Status));
        Assert.All(new[] { canceled, late }, result => Verify.Close(Cost(Objective.KMeans, Large, result.Centers), result.Cost));
        Assert.True(canceled.Cost < late.Cost);
    }

    [Fact]
    public void Baselines_end_at_their_own_fixed_points_and_gain_from_restarts()
    {
        double[][] rows = Gaussian(new Random(5), 500, 2);
        ClusteringResult Fit(Algorithm algorithm, int starts) =>
            Clusterer.Fit(
                rows,
                new()
                {
                    Clusters = 20,
                    Algorithm = algorithm,
                    Starts = starts,
                }
            );
        ClusteringResult lloyd = Fit(Algorithm.Lloyd, 1),
            hartigan = Fit(Algorithm.Hartigan, 1);
        for (int label = 0; label < 20; label++)
            Verify.Close(rows.Where((_, row) => lloyd.Labels[row] == label).Average(row => row[0]), lloyd.Centers[label][0]);

        double Share(int label, int change) => hartigan.Sizes[label] / (hartigan.Sizes[label] + (double)change);
        foreach ((double[] row, int own) in rows.Zip(hartigan.Labels).Where(pair => hartigan.Sizes[pair.Second] > 1))
        {
            double[] squares = [.. hartigan.Model.Distances(row).Select(distance => distance * distance)];
            int second = Enumerable.Range(0, 20).Where(label => label != own).MinBy(label => squares[label]);
            Assert.True(Share(second, 1) * squares[second] >= Share(own, -1) * squares[own] - 1e-9);
        }

        Assert.True(hartigan.Cost < lloyd.Cost && Fit(Algorithm.Lloyd, 10).Cost < lloyd.Cost);
    }

    [Fact]
    public void A_model_labels_rows_far_beyond_those_it_was_made_for()
    {
        var model = new ClusterModel(
            [
                [0, 0],
                [1e-9, 0],
                [1e60, 0],
            ],
            Objective.KMedians
        );
        Assert.Equal(
            [0, 1, 2, 0],
            model.Predict(
                RowMatrix.FromRows([
                    [4e-10, 0],
                    [6e-10, 0],
                    [1e61, 0],
                    [5e-10, 0],
                ])
            )
        );
        Assert.Equal([7, 7 - 1e-9, 1e60], model.Distances([3, 4]));
    }
}
