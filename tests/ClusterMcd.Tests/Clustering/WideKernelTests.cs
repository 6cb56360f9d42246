using ClusterMcd.Benchmarks.Judging.Fits;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Tests.Clustering;

public class WideKernelTests
{
    public static TheoryData<int, bool> Kernels => KernelTests.Kernels;

    private static float[] Padded(double[] point, int stride) =>
        [.. point.Select(value => (float)value), .. new float[stride - point.Length]];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Each_routine_agrees_with_its_scalar_twin(int width, bool manhattan) => Verify.ForSeeds(20, random =>
        {
            int columns = random.Next(1, 150);
            var kernel = WideKernel.Create(manhattan ? Metric.Manhattan : Metric.Euclidean, columns, width);
            double[][] rows = Samples.Gaussian(random, 12, columns);
            double[][] centers = Samples.Gaussian(random, 64, columns);
            double Measure(double[] a, double[] x) => a.Zip(x, (p, q) => Math.Pow(Math.Abs(p - q), manhattan ? 1 : 2)).Sum();
            float[] Terms(double[][] points) =>
                [.. points.Select(point => kernel.SizeFactor * kernel.Size(Padded(point, kernel.Stride)))];

            float[] panels =
            [
                .. centers
                    .Chunk(kernel.PanelWidth)
                    .SelectMany(panel =>
                        Enumerable.Range(0, columns).SelectMany(column => panel.Select(center => (float)center[column]))
                    ),
            ];
            float[] results = new float[12 * 64];
            kernel.Compare([.. rows.SelectMany(row => Padded(row, kernel.Stride))], Terms(rows), panels, Terms(centers), results);
            var expected = rows.SelectMany(row => centers.Select(center => Measure(row, center)));
            Verify.Close(expected, results.Select(value => (double)value), 1e-5, absolute: 1e-5);

            float[] left = Padded(rows[0], kernel.Stride);
            float[] right = Padded(centers[0], kernel.Stride);
            Verify.Close(Measure(rows[0], centers[0]), kernel.Measure(left, right), 1e-5);
            Verify.Close(Measure(rows[0], new double[columns]), kernel.Size(left), 1e-5);
            kernel.AddScaled(left, 3, right);
            Verify.Close(
                rows[0].Zip(centers[0], (p, q) => p + 3 * q),
                left[..columns].Select(value => (double)value),
                absolute: 1e-5
            );
        });

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void The_smallest_values_are_those_of_a_stable_sort(int width) => Verify.ForSeeds(300, random =>
        {
            int count = random.Next(1, 300);
            int levels = random.Next(2) == 0 ? 3 : 100_000;
            float[] values =
            [
                .. Enumerable
                    .Range(0, (count + 31) & -32)
                    .Select(i => i < count ? random.Next(levels) - 1 : float.PositiveInfinity),
            ];
            int[] positions = new int[random.Next(1, 20)];
            int found = WideKernel.Create(Metric.Euclidean, 1, width).Smallest(values, positions);
            Assert.Equal(Enumerable.Range(0, count).OrderBy(i => values[i]).Take(positions.Length), positions[..found]);

            int[] bounded = new int[positions.Length];
            float bound = values[positions[found - 1]] + random.Pick(0, 0, levels);
            Assert.Equal(found, WideKernel.Create(Metric.Euclidean, 1, width).Smallest(values, bounded, bound));
            Assert.Equal(positions, bounded);
        });

    [Fact]
    public void Conversions_and_steps_agree_with_plain_formulas() => Verify.ForSeeds(60, random =>
        {
            int n = random.Next(1, 40);
            float[] singles = Padded(random.Gaussians(n), n);
            double[] origin = random.Gaussians(n);
            double[] doubles = new double[n];
            float[] shifted = new float[n];
            Floats.Widen(singles, doubles);
            Assert.Equal(singles.Select(value => (double)value), doubles);
            Assert.Equal(singles.Max(Math.Abs), Floats.LargestMagnitude(singles));
            double[] positive = new double[n];
            Floats.WidenPositive(singles, 3, positive);
            Assert.Equal(doubles.Select(value => 3 * Math.Max(0, value)), positive);
            double[] sum = [.. origin];
            Exact.AddScaled(sum, 3, doubles);
            Assert.Equal(origin.Zip(doubles, (start, value) => start + 3 * value), sum);
            var expected = doubles.Zip(origin, (value, zero) => (float)((3 * value - zero) * 8));
            Floats.Shift(singles, 3, origin, 8, shifted);
            Assert.Equal(expected, shifted);
            Array.Clear(shifted);
            Floats.Shift(doubles, 3, origin, 8, shifted);
            Assert.Equal(expected, shifted);

            double[] target = new double[n];
            Exact.Follow(origin, 2, doubles, 5, target);
            Assert.Equal(origin.Zip(doubles, (center, pull) => 2 * center + pull / 5), target);
            double gain = target.Select((to, i) => (to - origin[i]) * (2 * doubles[i] - 7 * (to - origin[i]))).Sum();
            Verify.Close(gain, Exact.GainOfStep(origin, target, doubles, 7));

            singles[random.Next(n)] = float.NaN;
            Assert.True(float.IsNaN(Floats.LargestMagnitude(singles)));
        });
}
