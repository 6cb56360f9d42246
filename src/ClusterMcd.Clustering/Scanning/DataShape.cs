using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning;

/// <summary>
/// Tells which data is better off with shortlists. Tiles can undo a single relocation cheaply, and so search deeper. They keep
/// what is narrow, what is small, and what is wide but lies in few dimensions, unless it is large too.
/// </summary>
internal static class DataShape
{
    private const int WideFromColumns = 48;

    /// <summary>
    /// Up to this many rows × centers × columns, a search in tiles takes under a second even if nothing is pruned.
    /// </summary>
    private const double SmallProducts = 1e8;

    /// <summary>Beyond this many rows × centers × columns, a search in tiles would take many seconds.</summary>
    private const double LargeProducts = 1.5e9;

    /// <summary>Beyond this many rows × columns, the tiles' copy of the rows would cost too much memory.</summary>
    private const double LargeNumbers = 8e6;

    private const int Probes = 64;

    /// <summary>
    /// The ratio of the distances' upper quartile to their lower one in about four dimensions. It falls as dimensions grow.
    /// </summary>
    private const double ContrastOfFewDimensions = 1.65;

    public static bool IsWide(RowStore rows) => rows.Columns >= WideFromColumns;

    public static bool SuitsShortlists(Metric metric, RowStore rows, int k)
    {
        double numbers = (double)rows.Count * rows.Columns;
        if (!IsWide(rows) || numbers * k < SmallProducts)
            return false;
        return numbers > LargeNumbers || numbers * k > LargeProducts || !HasFewDimensions(metric, rows);
    }

    /// <summary>Whether the distances among a few rows vary as much as they do in few dimensions.</summary>
    private static bool HasFewDimensions(Metric metric, RowStore rows)
    {
        int count = Math.Min(Probes, rows.Count);
        int[] ids = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * rows.Count / count))];
        RowStore probes = rows.Select(ids, null).InPlace();
        List<double> measures = [0];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < i; j++)
                measures.Add(Exact.Measure(metric, probes[i], probes[j]));
        }

        measures.Sort();
        double contrast = ContrastOfFewDimensions;
        if (metric == Metric.Euclidean)
            contrast *= ContrastOfFewDimensions;
        return measures[3 * measures.Count / 4] > contrast * measures[measures.Count / 4];
    }
}
