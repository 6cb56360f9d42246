using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>Computes the <see cref="ClusterIndices"/>.</summary>
internal static class Separation
{
    /// <summary>A blur below this share of the squared distances within clusters would hardly change a silhouette.</summary>
    private const double NegligibleBlur = 0.01;

    /// <summary>Returns the indices of labeled rows.</summary>
    public static ClusterIndices Of(RowStore rows, int[] labels, int k, int threads) =>
        WithBlur(rows, labels, k, threads, isSample: false, blur: 0).Indices;

    /// <summary>
    /// Returns the same indices, and the silhouette with a <see cref="TieBlur"/>. In a sample, a row's weight stands for other
    /// rows, and not for copies of itself.
    /// </summary>
    public static (ClusterIndices Indices, double BlurredSilhouette) WithBlur(
        RowStore rows,
        int[] labels,
        int k,
        int threads,
        bool isSample,
        double blur
    )
    {
        (double[][] means, double[] weights) = rows.Means(labels, k);
        int[] occupied = [.. Enumerable.Range(0, k).Where(label => weights[label] > 0)];
        if (occupied.Length < 2)
            return (new(double.NaN, double.NaN, double.NaN), double.NaN);

        double[] squares = Array.ConvertAll(means, mean => Exact.Dot(mean, mean));
        double within = 0;
        double lightest = 1;
        double outlying = 0;
        double[] spreads = new double[k];
        for (int row = 0; row < rows.Count; row++)
        {
            outlying += labels[row] < 0 ? rows.WeightOf(row) : 0;
            if (labels[row] < 0 || rows.WeightOf(row) == 0)
                continue;
            double square = rows.Measure(Metric.Euclidean, row, means[labels[row]], squares[labels[row]]);
            within += rows.WeightOf(row) * square;
            spreads[labels[row]] += rows.WeightOf(row) * Math.Sqrt(square) / weights[labels[row]];
            lightest = Math.Min(lightest, rows.WeightOf(row));
        }

        double total = weights.Sum();
        double[] overall =
        [
            .. Enumerable
                .Range(0, rows.Columns)
                .Select(column => occupied.Sum(label => weights[label] * means[label][column]) / total),
        ];
        double between = occupied.Sum(label => weights[label] * Exact.SquaredDistance(means[label], overall));
        double Overlap(int one, int other)
        {
            double square = Exact.SquaredDistance(means[one], means[other]);
            return square > 0 ? (spreads[one] + spreads[other]) / Math.Sqrt(square) : 0;
        }

        // Weights below 1 are shares, not counts. The lightest row then stands for one.
        double self = isSample ? double.MaxValue : lightest;
        bool isNegligible = blur <= NegligibleBlur * 2 * within / total;
        (double plain, double blurred) = Silhouette.Of(rows, labels, k, self, threads, isNegligible ? 0 : blur);
        var indices = new ClusterIndices(
            plain * total / (total + outlying),
            occupied.Average(one => occupied.Max(other => Overlap(one, other))),
            within > 0 ? between * (total / lightest - occupied.Length) / (within * (occupied.Length - 1)) : double.NaN
        );
        return (indices, blurred * total / (total + outlying));
    }
}
