using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Clustering;

public sealed class SphereTests
{
    private const double Degree = 6371.0088 * Math.PI / 180;

    private static double Haversine(double[] one, double[] other)
    {
        static double Half(double degrees) => Math.Pow(double.SinPi(degrees / 360), 2);
        double share = Half(one[0] - other[0]) + double.CosPi(one[0] / 180) * double.CosPi(other[0] / 180) * Half(one[1] - other[1]);
        return 360 * Degree * double.AsinPi(Math.Sqrt(Math.Min(1, share)));
    }

    [Theory]
    [InlineData(Objective.KMeans, 10)]
    [InlineData(Objective.Weber, 10)]
    [InlineData(Objective.KCenter, 10)]
    [InlineData(Objective.KMeans, 0.001)]
    [InlineData(Objective.KMeans, 180)]
    [InlineData(Objective.Weber, 180)]
    [InlineData(Objective.KCenter, 180)]
    public void No_nudge_of_a_center_lowers_the_haversine_cost(Objective objective, double spread)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double[][] rows =
            [
                .. Enumerable
                    .Range(0, 60)
                    .Select(_ =>
                        new[]
                        {
                            90 - spread * random.NextDouble() - seed % 2 * (180 - spread) / 2,
                            180 + spread * (2 * random.NextDouble() - 1),
                        }
                    ),
            ];
            double[]? weights = objective == Objective.KCenter ? null : [.. rows.Select(_ => Math.Exp(4 * random.NextDouble()))];
            double? outlier = objective != Objective.KCenter && seed % 3 == 0 ? 30 * spread : null;
            double CostOf(double[][] centers)
            {
                IEnumerable<double> nearest = rows.Select(row =>
                    Math.Min(outlier ?? 1e9, centers.Min(center => Haversine(row, center)))
                );
                return weights is null
                    ? nearest.Max()
                    : nearest.Zip(weights, (km, weight) => weight * (objective == Objective.KMeans ? km * km : km)).Sum();
            }

            var options = new ClusteringOptions
            {
                Clusters = 1 + seed % 4,
                Objective = objective,
                Space = Space.Sphere,
                OutlierDistance = outlier,
            };
            ClusteringResult fit = Clusterer.Fit(RowMatrix.FromRows(rows, weights), options);
            Assert.Equal(DescentStatus.Stationary, fit.Status);
            Assert.Equal(CostOf(fit.Centers), fit.Cost, 1e-7 * fit.Cost);
            for (int nudge = 0; nudge < 30; nudge++)
            {
                double[][] moved =
                [
                    .. fit.Centers.Zip(Gaussian(random, 4, 2), (center, by) =>
                        new[] { center[0] + 1e-5 * spread * by[0], center[1] + 1e-5 * spread * by[1] }
                    ),
                ];
                Assert.True(CostOf(moved) >= CostOf(fit.Centers) * (1 - 1e-9), $"seed {seed}");
            }
        }
    }

    [Fact]
    public void A_ring_around_a_pole_has_its_center_there_and_a_fixed_center_stays_exact()
    {
        double[][] rows = [[80, 0], [80, 90], [80, -180], [80, 270], [-10.1, 33.3]];
        ClusteringResult fit = Clusterer.Fit(rows, new() { Clusters = 2, Space = Space.Sphere, FixedCenters = [rows[^1]] });
        Assert.Equal(rows[^1], fit.Centers[0]);
        Assert.Equal(90, fit.Centers[1][0], 1e-7);
        Verify.Close(4 * 100 * Degree * Degree, fit.Cost);
        Verify.Close(90 * Degree, ClusterModel.OnSphere([[90.0, 0]]).Distances([0, 123])[0]);
        Assert.Throws<TooFewRowsException>(() =>
            Clusterer.Fit(
                [
                    [90.0, 0],
                    [90.0, 50],
                    [0.0, 180],
                    [0.0, -180],
                ],
                new() { Clusters = 3, Space = Space.Sphere }
            )
        );
    }

    [Fact]
    public void Two_antipodes_have_their_mean_between_them() =>
        Assert.Equal(
            2 * 8100 * Degree * Degree,
            Clusterer
                .Fit(
                    [
                        [0.0, 0],
                        [0.0, 180],
                    ],
                    new() { Clusters = 1, Space = Space.Sphere }
                )
                .Cost,
            1.0
        );
}
