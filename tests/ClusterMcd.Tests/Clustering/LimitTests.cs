using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using CsCheck;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public sealed class LimitTests
{
    private static double[] LoadsOf(int[] labels, int k, double[]? loads) =>
        [.. Enumerable.Range(0, k).Select(label => labels.Select((own, row) => own == label ? loads?[row] ?? 1 : 0).Sum())];

    private static double SumOfSquares(double[][] rows, double[] weights, int[] labels) =>
        Enumerable.Range(0, rows.Length).GroupBy(row => labels[row]).Sum(cluster =>
        {
            double[] mean =
            [
                .. rows[0]
                    .Select(
                        (_, column) => cluster.Sum(row => weights[row] * rows[row][column]) / cluster.Sum(row => weights[row])
                    ),
            ];
            return cluster.Sum(row => weights[row] * RowCost(Objective.KMeans, rows[row], mean));
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Tiny_instances_agree_with_brute_force(bool byLoad) =>
        Verify.ForAll(Gen.Int, 25, seed =>
        {
            var random = new Random(seed);
            int k = 2 + random.Next(2);
            double[][] rows = random.Next(3) == 0 ? Lattice(random, 7, 2, side: 3) : Gaussian(random, 7, 2);
            double[] weights = [.. rows.Select(_ => seed % 2 == 0 ? 1 : 0.2 + random.NextDouble())];
            double[]? loads = byLoad ? [.. rows.Select(_ => (double)random.Next(6))] : null;
            double mean = (loads?.Sum() ?? 7) / k;
            (double Low, double High) Draw() => (Math.Max(0, Math.Floor(mean) - random.Next(3)), Math.Ceiling(mean) + random.Next(2));
            (double Low, double High)[] ranges =
                seed % 3 == 0 ? [.. Enumerable.Range(0, k).Select(_ => Draw())] : [.. Enumerable.Repeat(Draw(), k)];
            bool Keeps(int[] labels) =>
                LoadsOf(labels, k, loads)
                    .Zip(ranges)
                    .All(pair => pair.First >= pair.Second.Low && pair.First <= pair.Second.High);

            ClusterLimits limits = loads is null
                ? ClusterLimits.Sizes((long)ranges[0].Low, (long)ranges[0].High)
                : ClusterLimits.Capacity(loads, ranges[0].Low, ranges[0].High);
            limits = seed % 3 == 0 ? limits with { ByCenter = ranges.Index().ToDictionary() } : limits;
            ClusteringResult Fit() =>
                Clusterer.Fit(
                    RowMatrix.FromRows(rows, weights),
                    new()
                    {
                        Clusters = k,
                        Limits = limits,
                        Threads = 1,
                    }
                );
            int[][] allowed = [.. Assignments(7, k).Where(Keeps)];
            if (allowed.Length == 0)
            {
                Assert.Contains("cannot be kept", Assert.ThrowsAny<ArgumentException>(Fit).Message);
                return;
            }

            ClusteringResult fit = Fit();
            Assert.True(Keeps(fit.Labels));
            Assert.Equal(allowed.Min(labels => SumOfSquares(rows, weights, labels)), fit.Cost, 1e-9);
            Assert.Equal(DescentStatus.Stationary, fit.Status);
        });

    /// <summary>An assignment is optimal when no cycle of moves, nor any chain that the limits allow, lowers its cost.</summary>
    [Theory]
    [InlineData(Objective.KMeans, 600, 0)]
    [InlineData(Objective.Weber, 600, 15)]
    [InlineData(Objective.KMedians, 600, 15)]
    [InlineData(Objective.Cosine, 600, 0)]
    [InlineData(Objective.KMeans, 14_000, 200)]
    public void No_chain_of_moves_improves_the_assignment_and_the_prices_draw_it(Objective objective, int count, int room)
    {
        const int K = 7;
        double[][] rows = [.. Gaussian(new Random(count + room), count, 3).Select(row => row.Select(Math.Exp).ToArray())];
        (int low, int high) = (count / K - room, (count + K - 1) / K + room);
        var options = new ClusteringOptions
        {
            Clusters = K,
            Objective = objective,
            Effort = Effort.Fast,
            Limits = ClusterLimits.Sizes(low, high),
            FixedCenters =
            [
                [9.0, 1, 1],
            ],
        };
        ClusteringResult fit = Clusterer.Fit(rows, options);
        Assert.Equal(DescentStatus.Stationary, fit.Status);
        Assert.All(fit.Sizes, size => Assert.InRange(size, low, high));
        Verify.Close(rows.Select((row, i) => RowCost(objective, row, fit.Centers[fit.Labels[i]])).Sum(), fit.Cost);

        double[][] chains = [.. Enumerable.Range(0, K).Select(from => Enumerable.Range(0, K).Select(to =>
            rows.Where((_, i) => fit.Labels[i] == from).Min(row => RowCost(objective, row, fit.Centers[to]) - RowCost(objective, row, fit.Centers[from]))).ToArray())];
        for (int step = 0; step < K * K * K; step++)
        {
            (int via, int from, int to) = (step / K / K, step / K % K, step % K);
            chains[from][to] = Math.Min(chains[from][to], chains[from][via] + chains[via][to]);
        }

        for (int pair = 0; pair < K * K; pair++)
        {
            if (pair / K == pair % K || (fit.Sizes[pair / K] > low && fit.Sizes[pair % K] < high))
                Assert.True(chains[pair / K][pair % K] > -1e-7, $"{pair}: {chains[pair / K][pair % K]}");
        }

        // Manhattan costs tie over whole regions, which no price can divide.
        if (objective != Objective.KMedians)
            Assert.Equal(fit.Labels, fit.Predict(RowMatrix.FromRows(rows)));
        Assert.Equal(fit.Centers, Clusterer.Fit(rows, options with { Threads = 1 }).Centers);
    }

    [Theory]
    [InlineData(Effort.Fast, 0.0, 1.001)]
    [InlineData(Effort.Default, 0.99, 1.01)]
    [InlineData(Effort.Thorough, 0.0, 1.1)]
    public void Capacities_are_kept_at_every_effort_and_when_time_is_up(Effort effort, double low, double high)
    {
        var random = new Random(1);
        double[][] rows = [.. Gaussian(random, 300, 2).Select(row => new[] { 50 + Math.Exp(row[0]), 179 + row[1] })];
        double[] loads = [.. rows.Select(_ => Math.Exp(2 * random.NextDouble()))];
        (low, high) = (low * loads.Sum() / 6, high * loads.Sum() / 6);
        foreach (double seconds in (double[])[0, 0.3])
        {
            var options = new ClusteringOptions
            {
                Clusters = 6,
                Space = Space.Sphere,
                Effort = effort,
                Limits = ClusterLimits.Capacity(loads, low, high),
                TimeLimit = TimeSpan.FromSeconds(seconds),
            };
            ClusteringResult fit = Clusterer.Fit(rows, options);
            Assert.All(LoadsOf(fit.Labels, 6, loads), load => Assert.InRange(load, low - 1e-9, high + 1e-9));
            Assert.NotEqual(DescentStatus.Stationary, fit.Status);
        }
    }

    [Fact]
    public void Equal_rows_and_rows_without_weight_count_toward_sizes()
    {
        var options = new ClusteringOptions { Clusters = 3, Limits = ClusterLimits.EqualSizes };
        Assert.Equal([2, 2, 2], Clusterer.Fit(Line(1, 1, 1, 1, 1, 1), options).Sizes);
        ClusteringResult fit = Clusterer.Fit(RowMatrix.FromRows(Line(0, 0, 0, 5, 6, 9), [0, 0, 0, 1, 1, 1]), options);
        Assert.Equal([2, 2, 2], fit.Sizes);
        Assert.Equal(0, fit.Cost);
        Assert.Equal([2, 2, 2], Clusterer.Fit(RowMatrix.FromRows(Line(0, 1, 2, 3, 4, 99)), options, new(canceled: true)).Sizes);
    }

    [Fact]
    public void Any_loads_end_within_their_limits_or_are_refused() =>
        Verify.ForAll(
            Gen.Int,
            150,
            seed =>
            {
                var random = new Random(seed);
                int count = 30 + random.Next(200);
                int k = 2 + random.Next(14);
                double[][] rows = random.Next(3) == 0 ? Lattice(random, count, 2) : Gaussian(random, count, 1 + random.Next(3));
                Func<double>[] draws =
                [
                    random.NextDouble,
                    () => 0.1 * random.Next(4),
                    () => random.Next(30),
                    () => Math.Pow(10, -12 * random.NextDouble()) + 0.01 * random.Next(2),
                ];
                Func<double> draw = draws[random.Next(draws.Length)];
                double[] loads = [.. rows.Select(_ => draw())];
                double room = 0.3 * random.NextDouble();
                double mean = loads.Sum() / k;
                (double low, double high) = (random.Next(2) * mean * (1 - room), mean * (1 + room));
                var options = new ClusteringOptions
                {
                    Clusters = k,
                    Objective = (Objective)random.Next(3),
                    Effort = Effort.Fast,
                    Threads = 1,
                    Limits = ClusterLimits.Capacity(loads, low, high),
                };
                try
                {
                    int[] labels = Clusterer.Fit(RowMatrix.FromRows(rows, random.Next(2) == 0 ? loads : null), options).Labels;
                    Assert.All(LoadsOf(labels, k, loads), load => Assert.InRange(load, low - 1e-9, high + 1e-9));
                }
                catch (ArgumentException)
                {
                    // With room for the largest load, filling one cluster after the other would have worked.
                    Assert.True(loads.Max() > room * mean);
                }
            }
        );

    [Fact]
    public void A_row_without_weight_goes_to_its_nearest_center_where_no_limit_binds()
    {
        RowMatrix rows = RowMatrix.FromRows(Line(0, 100, 1, 101), [1, 1, 0, 0]);
        ClusteringResult fit = Clusterer.Fit(rows, new() { Clusters = 2, Limits = ClusterLimits.Sizes(high: 4) });
        Assert.Equal(fit.Labels[..2], fit.Labels[2..]);
        Assert.Equal(fit.Labels, fit.Predict(rows));
    }

    [Theory]
    [InlineData(1000, 50, 1000)]
    [InlineData(10_000, 0, 500)]
    public void Rounding_in_the_sum_of_the_loads_rules_nothing_out(int count, double low, double high)
    {
        ClusterLimits limits = ClusterLimits.Capacity([.. Enumerable.Repeat(0.1, count)], low, high);
        ClusteringResult fit = Clusterer.Fit(
            Gaussian(new Random(1), count, 2),
            new()
            {
                Clusters = 2,
                Limits = limits,
                Effort = Effort.Fast,
            }
        );
        Assert.Equal([count / 2, count / 2], fit.Sizes);
    }
}
