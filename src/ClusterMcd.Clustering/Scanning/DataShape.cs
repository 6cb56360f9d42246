using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Scanning.Tiles;

namespace ClusterMcd.Clustering.Scanning;

/// <summary>
/// Tells which dense rows are better off with shortlists, from the work that tiles would take. Tiles can undo a single relocation
/// cheaply, and so search deeper. They keep what is small, and what their triangle inequality prunes well.
/// </summary>
internal static class DataShape
{
    /// <summary>Up to this work for a scan that prunes nothing, a search in tiles takes under a second.</summary>
    private const double SmallScan = 1e6;

    /// <summary>The work for each row of a step in tiles, beyond which keeping shortlists takes less.</summary>
    private const double MostStepWork = 20;

    /// <summary>
    /// Among hundreds of centers, tiles keep up with shortlists only while a cluster has at most this many candidates, as in up to
    /// three dimensions. Beyond that, listing them takes longer than scanning the few rows.
    /// </summary>
    private const int MostNeighbors = 45;

    /// <summary>
    /// From this many columns on, the tiles' copy of a row takes about twice the memory of its shortlist, or more.
    /// </summary>
    private const int WideColumns = 48;

    /// <summary>Beyond this many rows × columns, that memory matters.</summary>
    private const double LargeNumbers = 8e6;

    private const int Probes = 16;

    /// <summary>Among random centers, the one of this rank is about as far from a row as its cluster would be wide.</summary>
    private const int RankAtRadius = 3;

    /// <summary>Whether a descent or a search with k centers should keep shortlists.</summary>
    public static bool SuitsShortlists(Metric metric, RowStore rows, int k)
    {
        var work = new WorkModel(rows.Columns);
        if (work.Scan(rows.Count, k) < SmallScan)
            return false;
        if (rows.Columns >= WideColumns && (double)rows.Count * rows.Columns > LargeNumbers)
            return true;
        int candidates = Candidates(metric, rows, k);
        return work.Scan(1, candidates) > MostStepWork || (k >= TileScanner.FewestForBatches && candidates > MostNeighbors);
    }

    /// <summary>
    /// Whether a single pass should go through the panels. Packing wide rows into tiles costs more than it saves.
    /// </summary>
    public static bool SuitsPanels(Metric metric, RowStore rows, int k) =>
        rows.Columns >= WideColumns || SuitsShortlists(metric, rows, k);

    /// <summary>
    /// Estimates how many centers lie within twice a cluster's radius, which are those that its tiles must meet. Evenly spaced
    /// rows stand in for the centers, and a few others for the clusters.
    /// </summary>
    private static int Candidates(Metric metric, RowStore rows, int k)
    {
        double[] probe = new double[rows.Columns];
        double[] measures = new double[Math.Min(k, rows.Count)];
        double twice = metric == Metric.Euclidean ? 4 : 2;
        int within = 0;
        for (int i = 0; i < Probes; i++)
        {
            rows.CopyRow((int)((i + 0.382) * rows.Count / Probes), probe);
            for (int center = 0; center < measures.Length; center++)
                measures[center] = Exact.Measure(metric, probe, rows[(int)((long)center * rows.Count / measures.Length)]);
            Array.Sort(measures);
            double cutoff = twice * measures[Math.Min(RankAtRadius, measures.Length) - 1];
            within += measures.Count(measure => measure <= cutoff);
        }

        return within / Probes;
    }
}
