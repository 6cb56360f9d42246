using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Sampling;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>The mean silhouette. It compares all pairs, so that of many rows is taken on a sample.</summary>
internal static class Silhouette
{
    /// <summary>Returns the weighted mean silhouette of labeled rows, without the blur and with it.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="labels">Negative for a row to leave out.</param>
    /// <param name="k">The number of clusters.</param>
    /// <param name="self">The most of a row's weight that is the row itself. The rest are copies of it.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="blur">The least squared distance that two rows count as having.</param>
    public static (double Plain, double Blurred) Of(RowStore rows, int[] labels, int k, double self, int threads, double blur)
    {
        int size = (int)Math.Clamp(Math.Sqrt(1e9 / rows.WorkPerPair), 1000, 5000);
        int[] sample = RowSample.Uniform(rows.Count, size, row => labels[row] >= 0 && rows.WeightOf(row) > 0);
        int[] owners = Array.ConvertAll(sample, row => labels[row]);
        double[] own = Array.ConvertAll(sample, rows.WeightOf);
        double[] weights = new double[k];
        for (int i = 0; i < sample.Length; i++)
            weights[owners[i]] += own[i];

        int padded = (sample.Length + 7) & -8;
        Action<int, double[]> measure = rows.Select(sample, null).SquaredDistancesAmongRows(padded);

        double WeightedScore(int i, double[] squares, double leastSquare)
        {
            double[] sums = SumByCluster(squares, own, owners, k, leastSquare);
            double itself = Math.Min(self, own[i]);
            double within = (sums[owners[i]] - itself * Math.Sqrt(leastSquare)) / (weights[owners[i]] - itself);
            double nearest = double.PositiveInfinity;
            for (int label = 0; label < k; label++)
            {
                if (label != owners[i] && weights[label] > 0)
                    nearest = Math.Min(nearest, sums[label] / weights[label]);
            }

            // A cluster of one row scores 0, by convention.
            double score = (nearest - within) / Math.Max(nearest, within);
            return double.IsFinite(score) ? own[i] * score : 0;
        }

        double[] plain = new double[sample.Length];
        double[] blurred = new double[sample.Length];
        Parallel.For(0, sample.Length, new() { MaxDegreeOfParallelism = threads }, () => new double[padded], (i, _, squares) =>
        {
            measure(i, squares);
            plain[i] = WeightedScore(i, squares, 0);

            // In many columns, hardly any row has a copy or another row within the blur.
            squares[i] = blur;
            bool blurCounts = blur > 0 && (own[i] > self || Exact.FirstBelow(squares.AsSpan(0, sample.Length), 0, blur) >= 0);
            blurred[i] = blurCounts ? WeightedScore(i, squares, blur) : plain[i];
            return squares;
        }, _ => { });
        return (plain.Sum() / weights.Sum(), blurred.Sum() / weights.Sum());
    }

    [MethodImpl(Hot.Path)]
    private static double[] SumByCluster(double[] squares, double[] weights, int[] owners, int k, double leastSquare)
    {
        double[] sums = new double[k];
        for (int j = 0; j < owners.Length; j++)
            sums[owners[j]] += weights[j] * Math.Sqrt(double.MaxNative(squares[j], leastSquare));
        return sums;
    }
}
