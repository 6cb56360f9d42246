using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>Finds and makes the moves of single sparse rows, from the clusters' sums.</summary>
/// <param name="assignment">The rows and their sums.</param>
/// <param name="mu">The most that a row may cost more, for each unit of its weight.</param>
internal sealed class SparseMover(SparseAssignment assignment, double mu) : IRowMoves
{
    /// <summary>A row is close to moving if another cluster would take it for at most this share more.</summary>
    private const double Closeness = 0.01;

    private readonly FitContext context = assignment.Context;
    private readonly int[] labels = assignment.SweptLabels;
    private readonly (int Label, double Measure)[]?[] lists = new (int, double)[]?[assignment.Context.Runner.Threads];

    public int BlockRows => 64;

    /// <summary>
    /// Adds the best move of each of these rows. A row that only came close is offered its own cluster, so that the sweep lists
    /// it for another visit.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public int Offer(ReadOnlySpan<int> rows, Span<RowMove> offers, int thread)
    {
        int count = 0;
        foreach (int row in rows)
        {
            (int to, _, bool isClose) = Best(row, thread);
            if (isClose)
                offers[count++] = new(row, to);
        }

        return count;
    }

    [MethodImpl(Hot.Path)]
    public double TryMove(RowMove move)
    {
        (int row, int to) = move;
        int from = labels[row];
        if (to == from)
            return 0;
        double own = assignment.MeasureOf(row, from);
        double relief = -assignment.CostChange(from, -assignment.Rows.WeightOf(row), own);
        double gain = GainOf(row, own, relief, to, assignment.MeasureOf(row, to));
        if (gain > 0)
            assignment.Transfer(row, to);
        return gain;
    }

    /// <summary>
    /// Finds the cluster to which a row's move gains most, that gain, and whether any cluster came close. If no move gains, the
    /// cluster is the row's own.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public (int Label, double Gain, bool IsClose) Best(int row, int thread)
    {
        (int Label, double Gain, bool IsClose) best = (labels[row], 0, false);
        double weight = assignment.Rows.WeightOf(row);
        double own = assignment.MeasureOf(row, best.Label);
        double relief = -assignment.CostChange(best.Label, -weight, own);
        if (!(weight > 0 && relief > 0))
            return best;

        Span<(int Label, double Measure)> near = lists[thread] ??= new (int, double)[assignment.K + 1];
        int count = assignment.Sums.FindNear(row, (1 + Closeness) * relief / context.Objective.CostAt(weight), weight, near);
        if (context.HasOutliers)
            near[count++] = (assignment.K, context.Ceiling);
        foreach ((int label, double measure) in near[..count])
        {
            if (label == labels[row])
                continue;
            double gain = GainOf(row, own, relief, label, measure);
            best = gain > best.Gain ? (label, gain, true) : best with { IsClose = true };
        }

        return best;
    }

    /// <summary>
    /// Returns what a move gains: what leaving saves, less what joining costs. It is 0 beyond μ, and within rounding.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private double GainOf(int row, double own, double relief, int to, double measure)
    {
        double weight = assignment.Rows.WeightOf(row);
        double gain = relief - assignment.CostChange(to, weight, measure);
        if (!(gain > 0))
            return 0;
        int from = labels[row];
        double doubt = ColumnSums.Rounding * (assignment.Sparse.SquareOf(row) + Math.Max(own, measure));
        double leverage = from < assignment.K ? Math.Abs(1 - weight / assignment.Sums.Inertias[from]) : 1;
        bool joinsEmpty = to < assignment.K && assignment.Sums.Inertias[to] == 0;
        bool isWithinMu = joinsEmpty || context.Objective.CostAt(measure - own - 4 * doubt) <= mu;
        return isWithinMu && gain > 4 * weight * doubt / Math.Clamp(leverage * leverage, 1e-30, 1) ? gain : 0;
    }
}
