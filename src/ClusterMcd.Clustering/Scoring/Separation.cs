using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>Computes the <see cref="ClusterIndices"/>.</summary>
internal static class Separation
{
    public static ClusterIndices Of(RowStore rows, int[] labels, int k, int threads)
    {
        (double[][] means, double[] weights) = Means(rows, labels, k);
        int[] occupied = [.. Enumerable.Range(0, k).Where(label => weights[label] > 0)];
        if (occupied.Length < 2)
            return new(double.NaN, double.NaN, double.NaN);

        double within = 0;
        double lightest = 1;
        double outlying = 0;
        double[] spreads = new double[k];
        for (int row = 0; row < rows.Count; row++)
        {
            outlying += labels[row] < 0 ? rows.WeightOf(row) : 0;
            if (labels[row] < 0 || rows.WeightOf(row) == 0)
                continue;
            double square = Exact.SquaredDistance(rows[row], means[labels[row]]);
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
        double Overlap(int one, int other) =>
            Exact.SquaredDistance(means[one], means[other]) is > 0 and double square
                ? (spreads[one] + spreads[other]) / Math.Sqrt(square)
                : 0;

        // Weights below 1 are shares, not counts. The lightest row then stands for one.
        return new(
            MeanSilhouette(rows, labels, k, lightest, threads) * total / (total + outlying),
            occupied.Average(one => occupied.Max(other => Overlap(one, other))),
            within > 0 ? between * (total / lightest - occupied.Length) / (within * (occupied.Length - 1)) : double.NaN
        );
    }

    /// <summary>The weighted mean and the total weight of each cluster's rows.</summary>
    public static (double[][] Means, double[] Weights) Means(RowStore rows, int[] labels, int k)
    {
        double[][] means = [.. Enumerable.Range(0, k).Select(_ => new double[rows.Columns])];
        double[] weights = new double[k];
        for (int row = 0; row < rows.Count; row++)
        {
            if (labels[row] < 0 || rows.WeightOf(row) == 0)
                continue;
            double[] mean = means[labels[row]];
            weights[labels[row]] += rows.WeightOf(row);
            Exact.AddOffset(mean, rows.WeightOf(row) / weights[labels[row]], rows[row], mean);
        }

        return (means, weights);
    }

    /// <summary>The silhouette compares all pairs, so above this many rows it is taken on a sample.</summary>
    private static int SilhouetteRows(int columns) => (int)Math.Clamp(Math.Sqrt(1e9 / columns), 1000, 5000);

    private static double MeanSilhouette(RowStore rows, int[] labels, int k, double self, int threads)
    {
        int[] sample = RowSample.Uniform(rows.Count, SilhouetteRows(rows.Columns), row =>
            labels[row] >= 0 && rows.WeightOf(row) > 0
        );
        RowStore points = rows.Select(sample, [.. sample.Select(rows.WeightOf)]).InPlace();
        int[] owners = Array.ConvertAll(sample, row => labels[row]);
        double[] weights = new double[k];
        double[] scores = new double[sample.Length];
        for (int i = 0; i < sample.Length; i++)
            weights[owners[i]] += points.WeightOf(i);

        Parallel.For(0, sample.Length, new() { MaxDegreeOfParallelism = threads }, i =>
        {
            double[] sums = new double[k];
            for (int j = 0; j < owners.Length; j++)
                sums[owners[j]] += points.WeightOf(j) * Math.Sqrt(Exact.SquaredDistance(points[i], points[j]));
            double own = sums[owners[i]] / (weights[owners[i]] - self);
            double nearest = double.PositiveInfinity;
            for (int label = 0; label < k; label++)
            {
                if (label != owners[i] && weights[label] > 0)
                    nearest = Math.Min(nearest, sums[label] / weights[label]);
            }

            // A cluster of one row scores 0, by convention.
            double score = (nearest - own) / Math.Max(nearest, own);
            scores[i] = double.IsFinite(score) ? points.WeightOf(i) * score : 0;
        });
        return scores.Sum() / weights.Sum();
    }
}
