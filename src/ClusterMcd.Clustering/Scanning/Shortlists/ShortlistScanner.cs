using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// The scanner for many columns, where the triangle inequality prunes nothing: rows stay where they are, and each lists its
/// nearest centers.
/// </summary>
internal sealed class ShortlistScanner : Scanner
{
    public override double ClosingWork(WorkModel work, int rows, int k) => work.WideClosing(rows, k);

    public override ISeeding Seeding(FitContext context, RowStore rows, int k) => new RoundSeeding(context, rows);

    public override LocalAssignment Assign(
        FitContext context,
        RowStore rows,
        ReadOnlySpan<double> centers,
        int[]? labels = null
    ) =>
        new ShortlistAssignment(context, rows, centers);

    public override double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels)
    {
        var nearest = new NearestCenter(context, rows, centers);
        double[] costs = GC.AllocateUninitializedArray<double>(rows.Count);
        new PanelScan(context, rows).Scan(null, centers.Singles, centers.All, [MethodImpl(Hot.Path)] (row, bounds) =>
        {
            Span<int> ranked = stackalloc int[2];
            labels[row] = nearest.Judge(row, bounds, ranked[..context.WideKernel.Smallest(bounds.Lower, ranked)], null).Label;
            costs[row] = context.Objective.RowCost(centers.Measure(rows[row], labels[row]), rows.WeightOf(row));
        });
        return costs.Aggregate(0.0, context.Objective.Policy.Combine);
    }
}
