using ClusterMcd.Clustering;

namespace ClusterMcd.Tests.Clustering;

/// <summary>Test data, and the objectives written plainly, with nothing of the engine in them.</summary>
internal static class Samples
{
    public static readonly double[][] B = Line(0, 1, 10, 11);

    public static double[][] Line(params double[] values) => [.. values.Select(value => new[] { value })];

    public static double[][] Gaussian(Random random, int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => random.Gaussians(columns))];

    /// <summary>Small positive integers, among which ties and duplicates are the rule.</summary>
    public static double[][] Lattice(Random random, int rows, int columns, int side = 4) =>
        [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, columns).Select(_ => 1.0 + random.Next(side)).ToArray())];

    public static double[][] Blobs(int rows, int columns, int k, double spread, out double[][] centers, int seed = 1)
    {
        var random = new Random(seed);
        double[][] means = centers = [
            .. Gaussian(random, k, columns).Select(center => center.Select(value => spread * value).ToArray()),
        ];
        return [.. Enumerable.Range(0, rows).Select(row => means[row % k].Select(value => value + random.Gaussian()).ToArray())];
    }

    public static double RowCost(Objective objective, IReadOnlyList<double> row, IReadOnlyList<double> center)
    {
        double Sum(Func<double, double, double> term)
        {
            double sum = 0;
            for (int column = 0; column < row.Count; column++)
                sum += term(row[column], center[column]);
            return sum;
        }

        return objective switch
        {
            Objective.KMeans => Sum((a, x) => (a - x) * (a - x)),
            Objective.KMedians => Sum((a, x) => Math.Abs(a - x)),
            Objective.Cosine => 1 - Sum((a, x) => a * x) / Math.Sqrt(Sum((a, _) => a * a) * Sum((_, x) => x * x)),
            _ => Math.Sqrt(Sum((a, x) => (a - x) * (a - x))),
        };
    }

    public static double Cost(
        Objective objective,
        double[][] rows,
        double[][] centers,
        double[]? weights = null,
        double? outlierDistance = null
    )
    {
        double cap =
            outlierDistance is not { } r ? double.PositiveInfinity
            : objective == Objective.KMeans ? r * r
            : r;
        var costs = rows.Select(
            (row, i) => (weights?[i] ?? 1) * Math.Min(cap, centers.Min(center => RowCost(objective, row, center)))
        );
        return objective == Objective.KCenter ? costs.Max() : costs.Sum();
    }

    /// <summary>Every way to give each row one of its options.</summary>
    public static IEnumerable<int[]> Assignments(IEnumerable<IEnumerable<int>> options) =>
        options.Aggregate(new[] { Array.Empty<int>() }.AsEnumerable(), (partial, choices) =>
            partial.SelectMany(start => choices.Select(label => (int[])[.. start, label]))
        );

    public static IEnumerable<int[]> Assignments(int rows, int k) => Assignments(Enumerable.Repeat(Enumerable.Range(0, k), rows));

    public static double[][] Chunk(double[] values, int columns) => [.. values.Chunk(columns)];

    public static double[] Flat(IEnumerable<double[]> rows) => [.. rows.SelectMany(row => row)];
}
