using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>
/// Draws rows without clusters that have the means and covariance of given ones. The columns are split into uncorrelated
/// factors, as in Cholesky's method, and each factor is drawn anew from a distribution with one peak.
/// </summary>
internal sealed class ReferenceCloud
{
    private const int MostFactors = 64;

    private readonly double[] means;
    private readonly List<(double[] Loadings, double Skewness)> factors = [];

    /// <summary>Each column's deviation that the factors leave unexplained.</summary>
    private readonly double[] residuals;

    public ReferenceCloud(RowStore rows)
    {
        (double[][] overall, double[] total) = rows.Means(new int[rows.Count], 1);
        means = overall[0];

        // With the roots of the shares folded in, a dot product of two columns is their covariance.
        double[] roots = [.. Enumerable.Range(0, rows.Count).Select(row => Math.Sqrt(rows.WeightOf(row) / total[0]))];
        double[][] columns = Array.ConvertAll(means, _ => new double[rows.Count]);
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<double> values = rows[row];
            for (int column = 0; column < values.Length; column++)
                columns[column][row] = roots[row] * (values[column] - means[column]);
        }

        double[] Deviations() => Array.ConvertAll(columns, column => Math.Sqrt(Exact.Dot(column, column)));
        residuals = Deviations();
        while (factors.Count < Math.Min(MostFactors, means.Length) && residuals.Max() > 0)
        {
            TakeFactor(columns, Array.IndexOf(residuals, residuals.Max()), roots);
            residuals = Deviations();
        }
    }

    /// <summary>Draws rows that have the given rows' means and covariance, and no clusters.</summary>
    /// <param name="count">The number of rows.</param>
    /// <param name="flat">Whether the factors are uniform. Otherwise they are bells, as skewed as those of the data.</param>
    /// <param name="random">The source of the draws.</param>
    public RowStore Draw(int count, bool flat, SeededRandom random)
    {
        double Next(double skewness) => flat ? Math.Sqrt(12) * (random.NextDouble() - 0.5) : Bell(skewness, random);

        double[] values = new double[count * means.Length];
        for (int start = 0; start < values.Length; start += means.Length)
        {
            Span<double> row = values.AsSpan(start, means.Length);
            for (int column = 0; column < row.Length; column++)
                row[column] = means[column] + (means.Length > MostFactors ? residuals[column] * Next(0) : 0);
            foreach ((double[] loadings, double skewness) in factors)
                Exact.Follow(loadings, Next(skewness), row, 1, row);
        }

        return new DoubleRows(values, means.Length);
    }

    /// <summary>
    /// Draws a log-normal number with mean 0, deviation 1 and this skewness. Its coefficient of variation t solves t³ + 3t =
    /// skewness.
    /// </summary>
    private static double Bell(double skewness, SeededRandom random)
    {
        double normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        double variation = 2 * Math.Sinh(Math.Asinh(skewness / 2) / 3);
        double variance = Math.Log(1 + variation * variation);
        return variance < 1e-6 ? normal : (Math.Exp(Math.Sqrt(variance) * normal - variance / 2) - 1) / variation;
    }

    /// <summary>Makes one column a factor, and removes from all columns the part that it explains.</summary>
    private void TakeFactor(double[][] columns, int pivot, double[] roots)
    {
        double[] scores = Array.ConvertAll(columns[pivot], value => value / residuals[pivot]);
        double[] loadings = Array.ConvertAll(columns, column => Exact.Dot(column, scores));
        for (int column = 0; column < columns.Length; column++)
            Exact.Follow(scores, -loadings[column], columns[column], 1, columns[column]);
        factors.Add((loadings, scores.Select((score, row) => roots[row] > 0 ? score * score * score / roots[row] : 0).Sum()));
    }
}
