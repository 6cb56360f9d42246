using ClusterMcd.Clustering.Plumbing;

namespace ClusterMcd.Benchmarks;

/// <summary>
/// Rows with unit Gaussian noise around k Gaussian centers. The spread is the centers' standard deviation in each column.
/// </summary>
internal sealed class Blobs
{
    private readonly SeededRandom random = new(1);

    public Blobs(int columns, int k, double spread) =>
        Centers = [
            .. Enumerable.Range(0, k).Select(_ => Enumerable.Range(0, columns).Select(_ => spread * Gaussian()).ToArray()),
        ];

    public double[][] Centers { get; }

    public double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public double[] Next() => Array.ConvertAll(Centers[random.Next(Centers.Length)], value => value + Gaussian());

    public void Write(int rows, string[] paths)
    {
        foreach (string path in paths)
        {
            using var writer = new StreamWriter(path);
            writer.WriteLine(string.Join(',', Centers[0].Select((_, column) => $"x{column + 1}")));
            for (int row = 0; row < rows / paths.Length; row++)
                writer.WriteLine(string.Join(',', Next().Select(value => (decimal)(long)(value * 1e4) / 10_000)));
        }
    }
}
