using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>One full pass: every row against every center. A tie goes to the first center, whatever the kernel's width.</summary>
internal static class TileLabeler
{
    /// <summary>
    /// Writes the labels, where the number of centers marks an outlier, and returns the cost in double precision.
    /// </summary>
    public static double Label(FitContext context, RowStore rows, CenterSet centers, int[] labels)
    {
        int size = context.BlockRows;
        double[] costs = new double[(rows.Count + size - 1) / size];
        double work = context.Work.Scan(rows.Count, centers.Count) + context.Work.Read(rows.Count);
        long started = Stopwatch.GetTimestamp();
        context.Runner.For(costs.Length, work, (block, thread) =>
            costs[block] = LabelBlock(context, rows, centers, block * size, labels, context.WorkspaceOf(thread))
        );
        context.Clock.Record(work, started);

        double total = 0;
        foreach (double cost in costs)
            total = context.Objective.Policy.Combine(total, cost);
        return total;
    }

    [MethodImpl(Hot.Path)]
    private static double LabelBlock(
        FitContext context,
        RowStore rows,
        CenterSet centers,
        int start,
        int[] labels,
        Workspace space
    )
    {
        int count = Math.Min(context.BlockRows, rows.Count - start);
        for (int slot = 0; slot < count; slot++)
            context.FloatScaling.Pack(rows[start + slot], space.Tiles, slot);
        context.Kernel.Scan(space.Tiles, count, context.Query(centers, centers.All), space.Scan);

        SearchPolicy policy = context.Objective.Policy;
        double cost = 0;
        for (int slot = 0; slot < count; slot++)
        {
            ReadOnlySpan<double> row = rows[start + slot];
            int label = space.Scan.Gaps[slot] > 0 ? space.Scan.Labels[slot] : centers.Nearest(row, centers.All, 0);
            labels[start + slot] = label;
            cost = policy.Combine(cost, context.Objective.RowCost(centers.Measure(row, label), rows.WeightOf(start + slot)));
        }

        return cost;
    }
}
