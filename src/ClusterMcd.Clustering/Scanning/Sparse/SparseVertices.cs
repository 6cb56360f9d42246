using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// The vertices that differ by single sparse rows. A sweep goes through the rows, and changes λ wherever one row's move lowers
/// the price. The step is that of the vertex at which the sweep ends.
/// </summary>
internal sealed class SparseVertices(SparseAssignment assignment, Truncation truncation)
    : CenterVertices(assignment, truncation.Tolerance)
{
    /// <summary>Threads price this many blocks against the same sums. Their moves are then priced again and made, in order.</summary>
    private const int BlocksAtOnce = 16;
    private const int BlockRows = 64;

    /// <summary>A row is revisited if another cluster would take it for at most this share more.</summary>
    private const double Closeness = 0.01;

    /// <summary>A smaller gain, as a share of the cost, would move a center by rounding noise.</summary>
    public const double Negligible = 1e-20;

    private readonly (int Label, double Measure)[]?[] lists = new (int, double)[]?[assignment.Context.Runner.Threads];
    private readonly (int Label, double Gain, bool IsClose)[] offers = new (int, double, bool)[BlocksAtOnce * BlockRows];
    private readonly int[] all = [.. Enumerable.Range(0, assignment.Rows.Count)];
    private readonly Buffer<int> close = new();
    private int jumpsSeen = -1;
    private double gain;

    public override int Truncate()
    {
        if (jumpsSeen == assignment.Jumps && gain < truncation.Tolerance * assignment.Cost)
            return 0;
        jumpsSeen = assignment.Jumps;
        double active = assignment.ActiveGain();
        gain = (active > Negligible * assignment.Cost ? active : 0) + SweepAndRevisit();
        return gain > 0 ? 1 : 0;
    }

    /// <summary>The cluster to which a row's move gains most, and that gain; without one, its own. Also whether any came close.</summary>
    [MethodImpl(Hot.Path)]
    public (int Label, double Gain, bool IsClose) Best(int row, int thread)
    {
        (int Label, double Gain, bool IsClose) best = (assignment.Labels[row], 0, false);
        double weight = assignment.Rows.WeightOf(row);
        double own = assignment.MeasureOf(row, best.Label);
        double relief = -assignment.CostChange(best.Label, -weight, own);
        if (!(weight > 0 && relief > 0))
            return best;

        Span<(int Label, double Measure)> near = lists[thread] ??= new (int, double)[assignment.K + 1];
        int count = assignment.Sums.FindNear(row, (1 + Closeness) * relief / Context.Objective.CostAt(weight), weight, near);
        if (Context.HasOutliers)
            near[count++] = (assignment.K, Context.Ceiling);
        foreach ((int label, double measure) in near[..count])
        {
            if (label == assignment.Labels[row])
                continue;
            double offered = GainOf(row, own, relief, label, measure);
            best = offered > best.Gain ? (label, offered, true) : best with { IsClose = true };
        }

        return best;
    }

    protected override void SolveInto(Proposal proposal) => proposal.Gain = gain;

    protected override void Take(Proposal proposal) => assignment.Step(proposal.Gain);

    /// <summary>Few rows are close to moving. They are swept again while that gains more for each than all rows did.</summary>
    private double SweepAndRevisit()
    {
        double first = Sweep(all);
        int[] revisited = close.Span.ToArray();
        double total = first;
        for (double last = first; last > 0 && last * all.Length > first * revisited.Length; total += last)
            last = Sweep(revisited);
        return total;
    }

    [MethodImpl(Hot.Path)]
    private double Sweep(int[] rows)
    {
        double total = 0;
        int first = 0;
        Action<int, int> price = (block, thread) =>
        {
            for (int i = block * BlockRows; i < Math.Min((block + 1) * BlockRows, rows.Length - first); i++)
                offers[i] = Best(rows[first + i], thread);
        };
        close.Clear();
        for (; first < rows.Length && !Context.Deadline.Passed; first += offers.Length)
        {
            int count = Math.Min(offers.Length, rows.Length - first);
            Context.Runner.For((count + BlockRows - 1) / BlockRows, double.PositiveInfinity, price);
            for (int i = 0; i < count; i++)
            {
                total += offers[i].Gain > 0 ? TryMove(rows[first + i], offers[i].Label) : 0;
                if (offers[i].IsClose)
                    close.Add(rows[first + i]);
            }
        }

        assignment.Work += Context.Work.Scan(rows.Length, assignment.K);
        return total;
    }

    [MethodImpl(Hot.Path)]
    private double TryMove(int row, int to)
    {
        int from = assignment.Labels[row];
        double own = assignment.MeasureOf(row, from);
        double relief = -assignment.CostChange(from, -assignment.Rows.WeightOf(row), own);
        double offered = GainOf(row, own, relief, to, assignment.MeasureOf(row, to));
        if (offered > 0)
            assignment.Transfer(row, to);
        return offered;
    }

    /// <summary>0 unless the move is within μ, and gains more than the rounding of its two prices.</summary>
    [MethodImpl(Hot.Path)]
    private double GainOf(int row, double own, double relief, int to, double measure)
    {
        double weight = assignment.Rows.WeightOf(row);
        double offered = relief - assignment.CostChange(to, weight, measure);
        if (!(offered > 0))
            return 0;
        int from = assignment.Labels[row];
        double doubt = ColumnSums.Rounding * (assignment.Sparse.SquareOf(row) + Math.Max(own, measure));
        double leverage = from < assignment.K ? Math.Abs(1 - weight / assignment.Sums.Inertias[from]) : 1;
        bool isWithinMu =
            Context.Objective.CostAt(measure - own - 4 * doubt) <= truncation.Mu
            || (to < assignment.K && assignment.Sums.Inertias[to] == 0);
        return isWithinMu && offered > 4 * weight * doubt / Math.Clamp(leverage * leverage, 1e-30, 1) ? offered : 0;
    }
}
