using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>Gives each sparse row its nearest center. Close calls are settled as for dense rows, column by column.</summary>
/// <param name="context">The fit.</param>
/// <param name="rows">The rows.</param>
/// <param name="centers">The centers.</param>
/// <param name="table">Space for them, whose contents are lost.</param>
internal sealed class SparsePass(FitContext context, SparseRows rows, CenterSet centers, ColumnSums table)
{
    public const int BlockRows = 256;

    /// <summary>Whether some row is as near to another center, and one of the two could gain from that.</summary>
    public bool MetTie { get; private set; }

    /// <summary>Writes each row's nearest center, and returns the cost.</summary>
    /// <param name="labels">Holds a guess at each row's label, which wins a tie if ties are not to be settled.</param>
    /// <param name="tied">
    /// Receives the rows that are not clearly nearest to their center. Null to give each the first of its nearest.
    /// </param>
    public double Run(int[] labels, bool[]? tied)
    {
        long started = System.Diagnostics.Stopwatch.GetTimestamp();
        table.Restart(centers, centers.Count);
        double[] costs = new double[(rows.Count + BlockRows - 1) / BlockRows];
        var lists = new (int, double)[]?[context.Runner.Threads];
        double work = context.Work.Scan(rows.Count, centers.Count);
        context.Runner.For(costs.Length, work, (block, thread) =>
        {
            (int, double)[] near = lists[thread] ??= new (int, double)[centers.Count];
            for (int row = block * BlockRows; row < Math.Min(rows.Count, (block + 1) * BlockRows); row++)
                costs[block] += context.Objective.RowCost(Label(row, ref labels[row], tied, near), rows.WeightOf(row));
        });
        context.Clock.Record(work, started);
        return costs.Sum();
    }

    /// <summary>Finds one row's nearest center, starting from the label as a guess, and returns the measure to it.</summary>
    [MethodImpl(Hot.Path)]
    private double Label(int row, ref int label, bool[]? tied, Span<(int Label, double Measure)> near)
    {
        double DoubtOf(int center) =>
            center == centers.Count ? 0 : ColumnSums.Rounding * (rows.SquareOf(row) + table.AimSquareOf(center));

        int guess = Math.Min(label, centers.Count - 1);
        near = near[..table.FindNear(row, table.Measure(row, guess) + DoubtOf(guess), 0, near)];
        double ceiling = context.Ceiling;
        foreach ((int center, double measure) in near)
            ceiling = Math.Min(ceiling, measure + DoubtOf(center));
        int count = 0;
        foreach ((int center, double measure) in near)
        {
            if (measure - DoubtOf(center) <= ceiling)
                near[count++] = (center, measure);
        }

        // A label must not depend on how its row is stored, so a close call gets the arithmetic of dense rows. Only a tie among
        // very many numbers is spared that, since a fit never makes such rows dense for being few.
        bool isClose = count > 1 || (count == 1 && near[0].Measure + DoubtOf(near[0].Label) >= context.Ceiling);
        bool settlesDensely = tied is null && isClose && (count == 1 || (long)count * rows.Columns <= RowStore.CheapToCopy);

        label = centers.Count;
        double least = context.Ceiling;
        double second = least;
        for (int i = count - 1; i >= 0; i--)
        {
            int center = near[i].Label;
            double measure = settlesDensely
                ? centers.Measure(rows[row], center)
                : rows.Measure(Metric.Euclidean, row, centers[center], table.AimSquareOf(center));
            bool wins = measure < least || (measure == least && (tied is null || label != guess));
            second = wins ? least : Math.Min(second, measure);
            if (wins)
            {
                label = center;
                least = measure;
            }
        }

        if (tied is null)
            return least;
        tied[row] = isClose;
        bool isTie = second <= least * (1 + TiedRows.Tolerance);
        if (isTie && least > 0 && rows.WeightOf(row) > 0 && count > 0 && near[count - 1].Label >= context.FixedCount)
            MetTie = true;
        return least;
    }
}
