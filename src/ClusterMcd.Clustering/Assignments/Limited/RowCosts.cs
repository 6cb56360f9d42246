using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Assignments.Limited;

/// <summary>The costs of rows at centers, in double precision. They are computed when needed, and never held for all pairs.</summary>
internal sealed class RowCosts(FitContext context, RowStore rows, CenterSet centers)
{
    public const int BlockRows = 1024;

    private readonly Buffer<double>[] buffers = [.. Enumerable.Range(0, context.Runner.Threads).Select(_ => new Buffer<double>())];

    public FitContext Context => context;

    public int Rows => rows.Count;

    public int K => centers.Count;

    public int Blocks => (rows.Count + BlockRows - 1) / BlockRows;

    /// <summary>In the units of the <see cref="WorkModel"/>, since it was last taken.</summary>
    public double Work { get; set; }

    /// <summary>The center with the least cost and price. The one that is given wins a tie, and then the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Cheapest(ReadOnlySpan<double> costs, ReadOnlySpan<double> prices, int label)
    {
        double least = costs[label] + prices[label];
        for (int other = 0; other < costs.Length; other++)
        {
            if (costs[other] + prices[other] >= least)
                continue;
            least = costs[other] + prices[other];
            label = other;
        }

        return label;
    }

    public double Of(int row, int label) => rows.WeightOf(row) * context.Objective.CostAt(centers.Measure(rows[row], label));

    /// <summary>A row's costs at all centers over a divisor. They are valid until this thread asks again.</summary>
    public Span<double> All(int row, double divisor, int thread)
    {
        centers.MeasuresFrom(rows[row], buffers[thread]);
        Span<double> costs = buffers[thread].Span[..K];
        context.Objective.CostsAt(costs, rows.WeightOf(row) / divisor);
        return costs;
    }

    /// <summary>Calls back with the row, the thread and the row's block.</summary>
    public void ForEachRow(Action<int, int, int> visit)
    {
        long started = System.Diagnostics.Stopwatch.GetTimestamp();
        double work = context.Work.PricedPass(Rows, K);
        context.Runner.For(Blocks, work, (block, thread) =>
        {
            for (int row = block * BlockRows; row < Math.Min(Rows, (block + 1) * BlockRows); row++)
                visit(row, thread, block);
        });
        Work += work;
        context.Clock.Record(work, started);
    }
}
