using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// The costs of rows at centers, in double precision. They are computed when needed, and never held for all pairs.
/// </summary>
internal sealed class RowCosts(FitContext context, RowStore rows, CenterSet centers)
{
    public const int BlockRows = 1024;

    /// <summary>Scratch arrays are this much longer than they need be, or threads would fight over a cache line.</summary>
    public const int Spacing = 32;

    /// <summary>A row is prefetched this many rows before it is read.</summary>
    private const int PrefetchAhead = 8;

    /// <summary>
    /// The weight that stands in for 0. A row without weight costs nothing anywhere, and this sends it to its nearest center
    /// where prices tie.
    /// </summary>
    private const double LeastWeight = 1e-100;

    private readonly double[][] buffers =
    [
        .. Enumerable.Range(0, context.Runner.Threads).Select(_ => new double[centers.PaddedCount + Spacing]),
    ];

    private readonly Buffer<double> margins = new();

    public FitContext Context => context;

    public int Rows => rows.Count;

    /// <summary>The number of places that a row can go to: the centers, and then the outliers if the fit has them.</summary>
    public int K { get; } = centers.Count + (context.HasOutliers ? 1 : 0);

    public int Blocks => (rows.Count + BlockRows - 1) / BlockRows;

    /// <summary>The work done since the assignment last collected it, in the units of the <see cref="WorkModel"/>.</summary>
    public double Work { get; set; }

    /// <summary>The length of a row's costs, with their padding.</summary>
    public int Stride => (K + 3) & -4;

    /// <summary>
    /// Whether a task that began at this work must give up. It gets about a pass however late it is, which is often enough to
    /// finish, and far better than what giving up leaves.
    /// </summary>
    public bool IsOverdue(double workAtStart) =>
        Work - workAtStart > Math.Max(WorkModel.WorthTiming, context.Work.PricedPass(Rows, K)) && context.Deadline.Passed;

    /// <summary>Copies the prices, and pads them with infinity to the length of a row's costs.</summary>
    public double[] Padded(double[] prices) => [.. prices[..K], .. Enumerable.Repeat(double.PositiveInfinity, Stride - K)];

    /// <summary>Returns a row's weighted cost at one center.</summary>
    [MethodImpl(Hot.Path)]
    public double Of(int row, int label) => rows.WeightOf(row) * context.Objective.CostAt(centers.Measure(rows[row], label));

    /// <summary>
    /// Returns a row's costs at all centers, divided by the divisor, and then padding. They are valid until this thread asks
    /// again.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public Span<double> All(int row, double divisor, int thread)
    {
        centers.MeasuresFrom(rows[row], buffers[thread].AsSpan(0, centers.PaddedCount));
        Span<double> costs = buffers[thread].AsSpan(0, Stride);
        if (K > centers.Count)
            costs[centers.Count] = context.Ceiling;
        context.Objective.CostsAt(costs, Math.Max(LeastWeight, rows.WeightOf(row)) / divisor);
        return costs;
    }

    /// <summary>
    /// How much more each of some rows costs at one center than at another. They are valid until the next call.
    /// </summary>
    public ReadOnlySpan<double> Margins(Buffer<int> some, int from, int to)
    {
        margins.Resize(some.Count);
        double work = 2 * context.Work.Read(some.Count);
        context.Runner.For((some.Count + BlockRows - 1) / BlockRows, work, [MethodImpl(Hot.Path)] (block, _) =>
        {
            var members = new Members(rows, some.Span[(block * BlockRows)..Math.Min(some.Count, (block + 1) * BlockRows)]);
            ObjectiveRules rules = context.Objective;
            for (int i = 0; i < members.Count; i++)
            {
                ReadOnlySpan<double> row = members[i];
                margins[block * BlockRows + i] =
                    Math.Max(LeastWeight, members.Weight(i))
                    * (rules.CostAt(centers.Measure(row, to)) - rules.CostAt(centers.Measure(row, from)));
            }
        });
        Work += work;
        return margins.Span;
    }

    /// <summary>Calls back with the row, the thread and the row's block; for all rows, or only some.</summary>
    public void ForEachRow(Action<int, int, int> visit, int[]? some = null)
    {
        long started = System.Diagnostics.Stopwatch.GetTimestamp();
        int count = some?.Length ?? Rows;
        double work = context.Work.PricedPass(count, K);
        context.Runner.For((count + BlockRows - 1) / BlockRows, work, [MethodImpl(Hot.Path)] (block, thread) =>
        {
            for (int i = block * BlockRows; i < Math.Min(count, (block + 1) * BlockRows); i++)
            {
                if (i + PrefetchAhead < some?.Length)
                    rows.Prefetch(some[i + PrefetchAhead]);
                visit(some?[i] ?? i, thread, block);
            }
        });
        Work += work;
        context.Clock.Record(work, started);
    }
}
