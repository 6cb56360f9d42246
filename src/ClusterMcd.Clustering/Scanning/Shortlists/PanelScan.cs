using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>Receives one row's bounds, on any thread.</summary>
internal delegate void RowVisitor(int row, RowBounds bounds);

/// <summary>
/// A pass of wide rows over some centers. It gives safe bounds on every measure, and keeps no copy of the rows.
/// </summary>
internal sealed class PanelScan(FitContext context, RowStore rows)
{
    /// <summary>
    /// The rows in one block: enough to pay for fetching each panel, and few enough to stay in the cache beside it.
    /// </summary>
    private const int BlockRows = 16 * WideKernel.RowsAtOnce;

    /// <summary>A row is prefetched this many rows before it is read.</summary>
    private const int PrefetchAhead = 2;

    /// <summary>The number of results that stay in the cache.</summary>
    private const int CachedResults = 16_384;

    /// <summary>
    /// The largest size of a center that is compared, since a larger one could overflow a sum. Rows are far smaller, so such a
    /// center is at least a tenth of this from each.
    /// </summary>
    private const float LargestSize = 1e34f;

    private readonly WideKernel kernel = context.WideKernel;
    private readonly AlignedFloats panels = new();
    private readonly Buffer<float> centerTerms = new();
    private readonly Buffer<float> centerSlack = new();
    private readonly Scratch?[] scratches = new Scratch?[context.Runner.Threads];

    // A sum of d products is off by at most d roundings of |x||c|, and each size by a quarter as many, as it has four lanes or
    // more. Rounding the rows and joining the terms add a few more.
    private readonly float error = (1.25f * context.Columns + 24) * WideKernel.Roundoff;

    // Underflow, and what scaling a row in double precision may add to a measure.
    private readonly float floor = (float)(1e-30 + context.MeasureOfLength(context.FloatScaling.Blur) / WideKernel.Roundoff);

    /// <summary>Compares rows with some centers, and hands each row's bounds to a visitor.</summary>
    /// <param name="ids">The rows, or null for all.</param>
    /// <param name="centers">All centers in the float scaling's units, one after the other.</param>
    /// <param name="candidates">Those to compare.</param>
    /// <param name="visit">Receives the bounds, in the order of the candidates.</param>
    public void Scan(int[]? ids, float[] centers, int[] candidates, RowVisitor visit)
    {
        int count = ids?.Length ?? rows.Count;
        if (count == 0)
            return;
        Pack(centers, candidates);
        long started = Stopwatch.GetTimestamp();
        double work = context.Work.WidePass(count, candidates.Length);
        context.Runner.For((count + BlockRows - 1) / BlockRows, work, (block, thread) =>
            ScanRange(ids, block * BlockRows, Math.Min(BlockRows, count - block * BlockRows), thread, visit)
        );
        context.Clock.Record(work, started);
    }

    /// <summary>Compares a range of the rows with the centers of the last <see cref="Pack"/>, on the calling thread.</summary>
    public void ScanRange(int[]? ids, int start, int count, int thread, RowVisitor visit)
    {
        Scratch scratch = scratches[thread] ??= new();
        int rowsAtOnce = RowsToCompare(centerTerms.Count);
        for (int done = 0; done < count; done += rowsAtOnce)
            ScanBlock(ids, start + done, Math.Min(rowsAtOnce, count - done), visit, scratch);
    }

    /// <summary>
    /// Returns how many rows to compare in one go. With few columns and many centers, the results of a whole block would leave
    /// the cache before they are read, while the panels are cheap to fetch again.
    /// </summary>
    private int RowsToCompare(int centers)
    {
        int wanted = Math.Max(CachedResults / centers, kernel.Columns / 2);
        return Math.Clamp(wanted - wanted % WideKernel.RowsAtOnce, WideKernel.RowsAtOnce, BlockRows);
    }

    /// <summary>Writes the candidates into panels, and finds the term and the error bound of each.</summary>
    [MethodImpl(Hot.Path)]
    public void Pack(float[] centers, int[] candidates)
    {
        int columns = kernel.Columns;
        int width = kernel.PanelWidth;
        int padded = (candidates.Length + WideKernel.CenterGroup - 1) & -WideKernel.CenterGroup;
        Span<float> packed = panels.Resize(padded * columns);
        packed.Clear();
        centerTerms.Resize(padded).Fill(float.PositiveInfinity);
        centerSlack.Resize(padded).Fill(float.PositiveInfinity);
        float[] center = new float[kernel.Stride];
        for (int i = 0; i < candidates.Length; i++)
        {
            Array.Copy(centers, candidates[i] * columns, center, 0, columns);
            float size = kernel.Size(center);
            centerTerms[i] = LargestSize / 10;
            if (!(size < LargestSize))
                continue;
            centerTerms[i] = (kernel.SizeFactor - error) * size;
            centerSlack[i] = 2 * error * size;
            Span<float> lane = packed[(i / width * width * columns + i % width)..];
            for (int column = 0; column < columns; column++)
                lane[column * width] = center[column];
        }
    }

    [MethodImpl(Hot.Path)]
    private void ScanBlock(int[]? ids, int start, int count, RowVisitor visit, Scratch scratch)
    {
        int stride = kernel.Stride;
        int padded = (count + WideKernel.RowsAtOnce - 1) / WideKernel.RowsAtOnce * WideKernel.RowsAtOnce;
        Span<float> block = scratch.Rows.Resize(BlockRows * stride);
        Span<float> sizes = stackalloc float[BlockRows];
        Span<float> terms = stackalloc float[BlockRows];
        for (int i = 0; i < count; i++)
        {
            if (i + PrefetchAhead < count)
                rows.Prefetch(ids?[start + i + PrefetchAhead] ?? start + i + PrefetchAhead);
            Span<float> row = block.Slice(i * stride, stride);
            rows.Convert(ids?[start + i] ?? start + i, 1, context.FloatScaling, row);
            sizes[i] = kernel.Size(row);
            terms[i] = (kernel.SizeFactor - error) * sizes[i] - floor;
        }

        int centers = centerTerms.Count;
        Span<float> results = scratch.Results.Resize(RowsToCompare(centers) * centers);
        kernel.Compare(block, terms[..padded], panels.Span, centerTerms.Span, results);
        for (int i = 0; i < count; i++)
        {
            // A worker's or a caller's rows may lie far outside the range of the float scaling, and then nothing is known.
            Span<float> lower = results.Slice(i * centers, centers);
            float slack = sizes[i] < LargestSize / 4 ? 2 * (error * sizes[i] + floor) : float.PositiveInfinity;
            for (int center = 0; center < centers && float.IsInfinity(slack); center++)
                lower[center] = float.IsFinite(centerTerms[center]) ? 0 : float.PositiveInfinity;
            visit(ids?[start + i] ?? start + i, new(lower, centerSlack.Span, slack, context.Metric == Metric.Euclidean));
        }
    }

    private sealed class Scratch
    {
        public AlignedFloats Rows { get; } = new();

        public AlignedFloats Results { get; } = new();
    }
}
