using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning;

namespace ClusterMcd.Clustering.Limits;

/// <summary>For limits on what a cluster holds. Each center gets a price, which is added to its costs.</summary>
/// <param name="quota">Null if rows will only be labeled.</param>
/// <param name="prices">Those to label by, or to start from.</param>
/// <param name="searchFactor">See <see cref="Scanner.SearchFactor"/>.</param>
internal sealed class LimitedLayout(Quota? quota, double[]? prices, double searchFactor) : Scanner
{
    /// <summary>An assignment that keeps to the quota, once one is known. Any centers can fall back on it.</summary>
    public int[]? KnownLabels { get; set; }

    public override double SearchFactor => searchFactor;

    /// <summary>A transport's pass, what it may spend after the deadline, and the greedy packing of what it leaves.</summary>
    public override double ClosingWork(WorkModel work, int rows, int k) => 3 * work.PricedPass(rows, k);

    public override ISeeding Seeding(FitContext context, RowStore rows) => Tiles.Seeding(context, rows);

    public override LocalAssignment Assign(FitContext context, RowStore rows, ReadOnlySpan<double> centers, int[]? labels = null) =>
        new LimitedAssignment(context, rows, centers, this, quota!, prices);

    public override double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels)
    {
        var costs = new RowCosts(context, rows, centers);
        double[] padded = costs.Padded(prices!);
        costs.ForEachRow((row, thread, _) => labels[row] = Kernels.Priced.Cheapest(costs.All(row, 1, thread), padded, 0));
        return Enumerable.Range(0, rows.Count).Sum(row => costs.Of(row, labels[row]));
    }
}
