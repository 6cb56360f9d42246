using BenchmarkDotNet.Attributes;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Plumbing;

namespace ClusterMcd.Benchmarks;

/// <summary>One block of rows against 64 centers on one thread, at each vector width, beside a plain loop.</summary>
[MemoryDiagnoser]
[InProcess]
public class KernelBenchmarks
{
    private const int Rows = 512;
    private const int Centers = 64;

    private readonly ScanResult result = new(Rows);
    private readonly int[] candidates = [.. Enumerable.Range(0, Centers)];
    private float[] tiles = [];
    private float[] centers = [];
    private Kernel[] kernels = [];

    [Params(2, 32, 128)]
    public int Columns { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new SeededRandom(1);
        tiles = [.. Enumerable.Range(0, Rows * Columns).Select(_ => (float)random.NextDouble())];
        centers = [.. Enumerable.Range(0, Centers * Columns).Select(_ => (float)random.NextDouble())];
        kernels =
        [
            Kernel.Create(Metric.Euclidean, Columns, 128),
            Kernel.Create(Metric.Euclidean, Columns, 256),
            Kernel.Create(Metric.Euclidean, Columns, 512),
        ];
    }

    [Benchmark(Baseline = true)]
    public void Scalar()
    {
        for (int row = 0; row < Rows; row++)
        {
            float best = float.PositiveInfinity;
            for (int center = 0; center < Centers; center++)
            {
                ReadOnlySpan<float> point = centers.AsSpan(center * Columns, Columns);
                ReadOnlySpan<float> values = tiles.AsSpan(row * Columns, Columns);
                float sum = 0;
                for (int column = 0; column < point.Length; column++)
                    sum += (values[column] - point[column]) * (values[column] - point[column]);
                if (sum < best)
                {
                    best = sum;
                    result.Labels[row] = center;
                }
            }
        }
    }

    [Benchmark]
    public void Bits128() => kernels[0].Scan(tiles, Rows, new(centers, candidates), result);

    [Benchmark]
    public void Bits256() => kernels[1].Scan(tiles, Rows, new(centers, candidates), result);

    [Benchmark]
    public void Bits512() => kernels[2].Scan(tiles, Rows, new(centers, candidates), result);
}
