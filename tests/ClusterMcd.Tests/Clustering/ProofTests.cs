using System.Runtime.Intrinsics;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.LowerBounds;
using ClusterMcd.Clustering.Objectives;
using CsCheck;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public sealed class ProofTests
{
    private const int Count = 6;

    /// <summary>The best partition of the rows, each part at the cost of a center that some search found for it.</summary>
    private static double BruteForce(double[][] rows, double[] weights, ClusteringOptions options, int free)
    {
        ClusteringOptions one = new()
        {
            Clusters = 1,
            Objective = options.Objective,
            Space = options.Space,
            Effort = Effort.Fast,
            Threads = 1,
        };
        double Capped(int row) =>
            options.FixedCenters is null && options.OutlierDistance is null
                ? double.PositiveInfinity
                : Clusterer.Fit(
                    RowMatrix.FromRows([rows[row]], [weights[row]]),
                    one with
                    {
                        FixedCenters = options.FixedCenters
                            ??
                            [
                                [.. rows[row].Select(value => value - 50)],
                            ],
                        OutlierDistance = options.OutlierDistance,
                    }
                ).Cost;
        int[] Members(int mask) => [.. Enumerable.Range(0, Count).Where(row => (mask >> row & 1) == 1)];
        double[] parts =
        [
            0,
            .. Enumerable
                .Range(1, (1 << Count) - 1)
                .Select(mask => Clusterer.Fit(RowMatrix.FromRows(rows, weights).Subset(Members(mask)), one).Cost),
        ];
        double[] caps = [.. Enumerable.Range(0, Count).Select(Capped)];
        return Assignments(Count, free + 1).Min(labels =>
            Enumerable.Range(0, free).Sum(label => parts[labels.Select((own, row) => own == label ? 1 << row : 0).Sum()])
            + labels.Select((own, row) => own == free ? caps[row] : 0).Sum()
        );
    }

    [Theory]
    [InlineData(Objective.KMeans, Space.Flat)]
    [InlineData(Objective.Weber, Space.Flat)]
    [InlineData(Objective.KMedians, Space.Flat)]
    [InlineData(Objective.KMeans, Space.Sphere)]
    [InlineData(Objective.Weber, Space.Sphere)]
    public void No_bound_is_above_the_optimum(Objective objective, Space space)
    {
        double tightest = 0;
        Verify.ForAll(Gen.Int, 30, seed =>
        {
            var random = new Random(seed);
            int columns = space == Space.Sphere ? 2 : ((int[])[1, 2, 2, 3, 5, 14])[random.Next(6)];
            double[][] rows =
            [
                .. Lattice(random, Count, columns, side: random.Next(2) == 0 ? 3 : 30)
                    .Select(row => row.Select(value => value * 1.25).ToArray()),
            ];
            double[] weights =
            [
                .. rows.Select(_ =>
                    seed % 2 == 0 ? 1 : Math.Pow(10, seed % 3 == 0 ? random.Next(-20, 20) : random.NextDouble())
                ),
            ];
            int free = Math.Min(1 + random.Next(2), rows.DistinctBy(row => string.Join(' ', row)).Count());
            double[][] fixedCenters = Lattice(random, random.Next(3) / 2, columns);
            var options = new ClusteringOptions
            {
                Clusters = free + fixedCenters.Length,
                Objective = objective,
                Space = space,
                FixedCenters = fixedCenters.Length > 0 ? fixedCenters : null,
                OutlierDistance = random.Next(3) == 0 ? (space == Space.Sphere ? 900 : 9) : null,
            };
            double optimum = BruteForce(rows, weights, options, free);

            // The fit is stopped at poor centers, so that its own cost caps no false bound.
            double offset = space == Space.Flat && random.Next(2) == 0 ? 1e12 : 0;
            double[][] Moved(double[][] points) => [.. points.Select(point => point.Select(value => value + offset).ToArray())];
            ClusteringResult fit = Clusterer.Fit(RowMatrix.FromRows(Moved(rows), weights), options with
            {
                FixedCenters = Moved(fixedCenters),
                InitialCenters = Moved([
                    .. Lattice(random, free, columns).Select(center => center.Select(value => value - 3).ToArray()),
                ]),
                MaxIterations = 0,
                ProofTime = TimeSpan.FromSeconds(0.06),
                Threads = 1,
            });
            Assert.InRange(fit.LowerBound!.Value, 0, optimum * (1 + 1e-13));
            tightest = Math.Max(tightest, optimum > 0 ? fit.LowerBound.Value / optimum : 0);
        });
        Assert.InRange(tightest, 0.5, 1);
    }

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.Weber)]
    [InlineData(Objective.KMedians)]
    public void The_bound_of_a_box_is_above_the_plain_surplus_everywhere_in_it(Objective objective) =>
        Verify.ForAll(Gen.Int, 150, seed =>
        {
            var random = new Random(seed);
            double[][] rows = random.Next(2) == 0 ? Gaussian(random, 70, 3) : Lattice(random, 70, 3);
            double[] weights = [.. rows.Select(_ => random.NextDouble())];
            var shape = new CostShape(ObjectiveRules.Of(objective).ConvexCost!);
            var tree = new RowTree(RowMatrix.FromRows(rows, weights).Store, shape);
            double[] multipliers = [.. tree.Rows.Select(_ => 3 * random.NextDouble())];
            tree.SetCutoffs(multipliers);
            double Plain(double[] point) =>
                tree
                    .Rows.Select(
                        (row, slot) => tree.Weights[slot] * Math.Max(0, multipliers[slot] - RowCost(objective, rows[row], point))
                    )
                    .Sum();

            double[] middle = random.Next(2) == 0 ? rows[0] : Gaussian(random, 1, 3)[0];
            double[] radii = [.. middle.Select(_ => Math.Pow(10, -2 * random.NextDouble()))];
            double[] At(Func<double> share) => [.. middle.Zip(radii, (value, radius) => value + radius * share())];
            (double bound, double atMiddle) = new Surplus(tree, shape, multipliers, multipliers).Over(
                At(() => -1),
                At(() => 1),
                middle,
                multipliers
            );
            Assert.Equal(Plain(middle), atMiddle, 1e-12);
            for (int probe = 0; probe < 40; probe++)
                Assert.True(Plain(At(() => Math.Clamp(3 * random.NextDouble() - 1.5, -1, 1))) <= bound + 1e-12);
        });

    [Theory]
    [InlineData(Objective.KMeans)]
    [InlineData(Objective.Weber)]
    public void On_the_sphere_the_cost_of_the_proof_is_just_below_the_true_one(Objective objective)
    {
        const double Radius = 6371.0088;
        var shape = new CostShape(ObjectiveRules.Of(objective, Space.Sphere).ConvexCost!);
        for (double angle = 0.01; angle < Math.PI; angle += 0.01)
        {
            var chordSquare = Vector256.Create(Math.Pow(2 * Radius * Math.Sin(angle / 2), 2));
            double share = shape.Cost(chordSquare)[0] / Math.Pow(Radius * angle, objective == Objective.KMeans ? 2 : 1);

            // The first term that the series leaves out is angle⁶ / 560 of the squared arc.
            Assert.InRange(share, 1 - Math.Pow(angle, 6) / 500 - 1e-13, 1 + 1e-13);

            double step = 1e-5 * chordSquare[0];
            double rise =
                (shape.Cost(chordSquare + Vector256.Create(step)) - shape.Cost(chordSquare - Vector256.Create(step)))[0];
            Verify.Close(rise / step, shape.Slope(chordSquare, shape.Cost(chordSquare))[0], 1e-7);
        }
    }

    [Theory]
    [InlineData(2, 152.348)]
    [InlineData(3, 78.8515)]
    public void On_iris_the_bound_meets_the_published_optimum(int k, double optimum)
    {
        double[][] iris =
        [
            .. File.ReadLines(Repository.Iris).Skip(1).Select(line => line.Split(',')[..4].Select(Repository.Number).ToArray()),
        ];
        using var enough = new CancellationTokenSource();
        List<double> bounds = [];
        void Watch(FitProgress at)
        {
            bounds.AddRange(at.Step.Stage == FitStage.Proof ? [at.Step.Cost] : []);
            if (bounds.LastOrDefault() > 0.99 * optimum)
                enough.Cancel();
        }

        var options = new ClusteringOptions { Clusters = k, ProofTime = TimeSpan.FromMinutes(2), Progress = Watch };
        ClusteringResult fit = Clusterer.Fit(RowMatrix.FromRows(iris), options, enough.Token);
        Assert.InRange(fit.Gap!.Value, 0, 0.01);
        Assert.All(bounds, bound => Assert.InRange(bound, 0, optimum));
    }

    [Fact]
    public void The_candidates_of_the_bound_replace_a_poor_answer()
    {
        RowMatrix rows = RowMatrix.FromRows(Gaussian(new Random(2), 60, 2));
        var options = new ClusteringOptions { Clusters = 8, Effort = Effort.Fast };
        ClusteringResult proved = Clusterer.Fit(rows, options with { ProofTime = TimeSpan.FromMinutes(2) });
        Assert.True(proved.Cost < Clusterer.Fit(rows, options).Cost);
        Verify.Close(proved.Model.Cost(rows), proved.Cost);
        Assert.InRange(proved.Gap!.Value, 0, 0.02);
    }

    [Fact]
    public void A_few_heavy_rows_get_a_tight_bound()
    {
        RowMatrix rows = RowMatrix.FromRows([[3.0, 8], [8.0, 1], [6.0, 7], [5.0, 6], [1.0, 6]], [4.5, 10, 10, 10, 0.5]);
        Assert.Equal(13.6, Clusterer.Fit(rows, new() { Clusters = 3, ProofTime = TimeSpan.FromMinutes(1) }).LowerBound!.Value, 0.01);
    }

    [Fact]
    public void Multipliers_that_rest_on_their_caps_do_not_stall_the_bound()
    {
        double[][] places =
        [
            [-73.73, -157.85],
            [-79.19, -160.55],
            [-27, -162.28],
            [-66.77, -26.35],
            [-46.9, 119.16],
            [-80.26, -133.46],
            [79.06, -138.46],
        ];
        var options = new ClusteringOptions
        {
            Clusters = 2,
            Space = Space.Sphere,
            OutlierDistance = 5000,
            ProofTime = TimeSpan.FromMinutes(1),
        };
        Assert.InRange(Clusterer.Fit(RowMatrix.FromRows(places, [0.5, 3, 10, 3, 0.5, 3, 10]), options).Gap!.Value, 0, 0.01);
    }

    [Fact]
    public void A_better_fit_that_the_proof_finds_continues_the_trace_and_replaces_its_candidate()
    {
        // One quick start misses the optimum of some of these, and the proof's candidates lead to it.
        int improved = 0;
        for (int seed = 1; seed <= 20 && improved < 2; seed++)
        {
            RowMatrix rows = RowMatrix.FromRows(Gaussian(new Random(seed), 40, 2));
            var options = new ClusteringOptions { Clusters = 6, Effort = Effort.Fast, Threads = 1 };
            ClusteringResult first = Clusterer.ChooseK(rows, options, 6).Best;
            KChoice proved = Clusterer.ChooseK(rows, options with { ProofTime = TimeSpan.FromSeconds(5) }, 6);
            if (proved.Best.Cost == first.Cost)
                continue;
            improved++;
            Assert.Equal(first.Trace, proved.Best.Trace.Take(first.Trace.Count));
            Assert.Equal(proved.Best.Cost, proved.Best.Trace[^1].Cost);
            Assert.Equal(proved.Best.Cost, proved.Candidates[0].Cost);
            Assert.Equal(proved.Best.LabelingOf(rows).Indices().Silhouette, proved.Candidates[0].Indices.Silhouette, 1e-12);
        }

        Assert.Equal(2, improved);
    }
}
