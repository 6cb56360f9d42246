using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Tests whether each cluster's rows could come from a normal distribution, by Mardia's kurtosis and the skewness of Móri, Rohatgi
/// and Székely. Weights play no part.
/// </summary>
internal static class Normality
{
    /// <summary>How many standard errors a statistic may lie from what normal rows give.</summary>
    private const double MostErrors = 3;

    /// <summary>With fewer rows to a column, a cluster cannot show its distribution.</summary>
    private const int FewestRowsPerColumn = 10;

    /// <summary>A test takes the square of the number of columns for each row, so more are not tested.</summary>
    private const int MostColumns = 64;

    /// <summary>Returns true if all clusters have rows enough for the test, and pass it together.</summary>
    public static bool Holds(RowStore source, int[] labels, int k)
    {
        if (source.Columns > MostColumns)
            return false;
        var rows = new StandardRows(source.Select([.. Enumerable.Range(0, source.Count)], null), ColumnScale.Of(source));
        ILookup<int, int> members = rows.Weighted.ToLookup(row => labels[row]);
        int[][] clusters = [.. Enumerable.Range(0, k).Select(label => members[label].ToArray())];
        if (rows.Columns == 0 || clusters.Any(ids => ids.Length < FewestRowsPerColumn * rows.Columns))
            return false;

        (double Kurtosis, double Skewness)[] statistics = Array.ConvertAll(clusters, ids => Measure(rows, ids));
        double freedom = k * (rows.Columns + 1);
        double chiSquare = statistics.Sum(each => each.Kurtosis * each.Kurtosis + each.Skewness);

        // Slices of a band are each only a little too flat, but all in the same way.
        return chiSquare <= freedom + MostErrors * Math.Sqrt(2 * freedom)
            && Math.Abs(statistics.Sum(each => each.Kurtosis)) <= MostErrors * Math.Sqrt(k);
    }

    /// <summary>
    /// For normal rows the kurtosis is standard normal, and the skewness χ² with a degree of freedom for each column.
    /// </summary>
    private static (double Kurtosis, double Skewness) Measure(StandardRows rows, int[] ids)
    {
        var layout = new MatrixLayout(rows.Columns, IsDiagonal: false);
        Moments moments = Moments.Of(rows, layout, ids, rows.CreateBlock());
        double[] factor = Array.ConvertAll(moments.Scatter, sum => sum / ids.Length);
        Cholesky.Factor(layout, factor, OvalObjective.LeastVariance);
        Gaussian normal = Gaussian.FromFactor(layout, moments.Mean, factor, 0);

        double fourthMoment = 0;
        double[] lean = new double[rows.Columns];
        double[] row = new double[rows.Columns];
        foreach (int id in ids)
        {
            rows.CopyRow(id, row);
            double[] whitened = Cholesky.Multiply(layout, normal.Whitening, row);
            Exact.AddScaled(whitened, -1, normal.Shift);
            double square = Exact.Dot(whitened, whitened);
            fourthMoment += square * square / ids.Length;
            Exact.AddScaled(lean, square / ids.Length, whitened);
        }

        double ofNormal = rows.Columns * (rows.Columns + 2);
        double kurtosis = (fourthMoment - ofNormal * (ids.Length - 1) / (ids.Length + 1)) / Math.Sqrt(8 * ofNormal / ids.Length);
        return (kurtosis, ids.Length * Exact.Dot(lean, lean) / (2 * (rows.Columns + 2)));
    }
}
