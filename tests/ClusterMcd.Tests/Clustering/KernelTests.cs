using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Tests.Clustering;

public class KernelTests
{
    public static TheoryData<int, bool> Kernels =>
        new()
        {
            { 128, false },
            { 256, false },
            { 512, false },
            { 128, true },
            { 256, true },
            { 512, true },
        };

    private static float[] Tiles(double[][] rows)
    {
        float[] tiles = new float[Kernel.Tiles(rows.Length) * Kernel.TileRows * rows[0].Length];
        Array.Fill(tiles, 1e9f);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < rows[0].Length; column++)
                tiles[Kernel.Offset(row, rows[0].Length) + column * Kernel.TileRows] = (float)rows[row][column];
        }

        return tiles;
    }

    private static double Distance(bool manhattan, double[] row, double[] center) =>
        manhattan
            ? row.Zip(center, (a, x) => Math.Abs(a - x)).Sum()
            : Math.Sqrt(row.Zip(center, (a, x) => (a - x) * (a - x)).Sum());

    [Theory]
    [MemberData(nameof(Kernels))]
    public void A_scan_agrees_with_its_scalar_twin_and_its_bounds_hold(int width, bool manhattan) => Verify.ForSeeds(60, random =>
        {
            int columns = random.Next(1, 40),
                k = random.Next(2, 14);
            double offset = random.Next(3) == 0 ? 1e4 : 0,
                ceiling = random.Next(3) == 0 ? Math.Sqrt(columns) : double.PositiveInfinity;
            double[][] Draw(int count) =>
                [.. Samples.Gaussian(random, count, columns).Select(row => row.Select(value => value + offset).ToArray())];
            double[][] rows = Draw(random.Next(1, 100)),
                centers = Draw(k);
            int[] candidates = [.. Enumerable.Range(0, k).Where(center => center == 0 || random.Next(4) > 0)];
            var result = new ScanResult(128);
            var query = new ScanQuery([.. Samples.Flat(centers).Select(value => (float)value)], candidates)
            {
                Own = 0,
                Ceiling = (float)(manhattan ? ceiling : ceiling * ceiling),
                CeilingLabel = k,
            };
            Kernel
                .Create(manhattan ? Metric.Manhattan : Metric.Euclidean, columns, width)
                .Scan(Tiles(rows), rows.Length, query, result);

            double radius = 0;
            for (int row = 0; row < rows.Length; row++)
            {
                var ranked = candidates
                    .Select(center => (Distance: Distance(manhattan, rows[row], centers[center]), Label: center))
                    .Append((Distance: ceiling, Label: k))
                    .Order()
                    .ToArray();
                double gap = ranked[1].Distance - ranked[0].Distance,
                    slack = 1e-4 * ranked[0].Distance + 1e-6 * offset * columns;
                Assert.InRange(result.Distances[row], ranked[0].Distance, ranked[0].Distance + slack + 1e-6);
                if (double.IsFinite(gap))
                    Assert.InRange(result.Gaps[row], gap * 0.999 - 2 * slack - 1e-5, gap);
                if (result.Gaps[row] > 0)
                    Assert.Equal(ranked[0].Label, result.Labels[row]);
                bool stays = result.Gaps[row] > 0 && ranked[0].Label == 0;
                Assert.Equal(!stays, (result.Suspects[row / 32] >> (row % 32) & 1) == 1);
                radius = Math.Max(radius, stays ? result.Distances[row] : 0);
            }

            Assert.Equal(radius, result.Radius);
            Assert.Equal(0ul, (ulong)result.Suspects[(rows.Length - 1) / 32] >> ((rows.Length - 1) % 32 + 1));
        });

    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_potential_agrees_with_its_scalar_twin(int width, bool manhattan) => Verify.ForSeeds(30, random =>
        {
            int columns = random.Next(1, 20);
            bool root = !manhattan && random.Next(2) == 0;
            double[][] rows = Samples.Gaussian(random, 96, columns);
            double[] center = random.Gaussians(columns);
            float[] weights = [.. rows.Select(_ => random.NextSingle())],
                costs = [.. rows.Select(_ => 3f * columns * random.NextSingle())],
                sums = new float[3];
            double[] expected =
            [
                .. rows.Select(
                    (row, i) => Math.Min(costs[i], Math.Pow(Distance(manhattan, row, center), manhattan || root ? 1 : 2))
                ),
            ];

            double total = Kernel
                .Create(manhattan ? Metric.Manhattan : Metric.Euclidean, columns, width)
                .Potential(Tiles(rows), [.. center.Select(value => (float)value)], root, weights, costs, sums);
            Verify.Close(expected, costs.Select(cost => (double)cost), 1e-5);
            Verify.Close(
                expected.Zip(weights, (cost, weight) => cost * weight).Chunk(32).Select(tile => tile.Sum()),
                sums.Select(sum => (double)sum),
                1e-5
            );
            Verify.Close(sums.Sum(), total, 1e-5);
        });

    [Fact]
    public void Double_precision_routines_agree_with_plain_formulas() => Verify.ForSeeds(100, random =>
        {
            int n = random.Next(1, 20);
            double[] a = random.Gaussians(n),
                x = random.Gaussians(n),
                sum = new double[n],
                below = new double[n],
                above = new double[n];
            x[0] = a[0];
            Verify.Close(Math.Pow(Distance(false, a, x), 2), Exact.SquaredDistance(a, x));
            Verify.Close(Distance(true, a, x), Exact.ManhattanDistance(a, x));
            Verify.Close(a.Zip(x, (p, q) => p * q).Sum(), Exact.Dot(a, x));
            Assert.Equal(a.Max(Math.Abs), Exact.LargestMagnitude(a));

            Verify.Close(Exact.SquaredDistance(a, x), Exact.AddOffset(sum, 3, a, x));
            Verify.Close(a.Zip(x, (p, q) => 3 * (p - q)), sum);
            Exact.Divide(a, 7, sum);
            Assert.Equal(a.Select(value => value / 7), sum);
            Verify.Close(Distance(true, a, x), Exact.AddSides(below, above, 2, a, x));
            Assert.Equal(a.Zip(x, (p, q) => (p < q ? 2.0 : 0, p > q ? 2.0 : 0)), below.Zip(above));

            int[] hits = new int[n];
            Assert.Equal(
                Enumerable.Range(0, n).Where(i => x[i] <= a[i] && a[i] <= 1),
                hits[..Exact.Within(a, x, [.. a.Select(_ => 1.0)], hits)]
            );

            double[][] points = Samples.Gaussian(random, 16, n);
            double[] measures = new double[16],
                smallest = [.. measures.Select(_ => (double)n)];
            Exact.MeasureAll(
                Metric.Manhattan,
                a,
                [.. Enumerable.Range(0, n).SelectMany(column => points.Select(point => point[column]))],
                measures
            );
            Verify.Close(points.Select(point => Distance(true, a, point)), measures);
            Exact.KeepSmaller(smallest, measures);
            Assert.Equal(measures.Select(measure => Math.Min(measure, n)), smallest);
        });
}
