using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>Passes over rows for ovals, a block at a time and on all threads.</summary>
internal sealed class OvalScanner(StandardRows rows, BlockRunner runner)
{
    private const int BlockRows = Mahalanobis.BlockRows;

    private readonly Scratch?[] scratches = new Scratch?[runner.Threads];

    /// <summary>Receives a block's ranking, and the position of its first row among those that are scanned.</summary>
    public delegate void BlockAction(int first, int count, BlockRanking ranking);

    public StandardRows Rows => rows;

    /// <summary>The work done so far, in about the units of the <see cref="WorkModel"/>.</summary>
    public double Work { get; set; }

    /// <summary>Returns the work of comparing some rows with some ovals.</summary>
    public static double WorkOf(int count, int ovals, MatrixLayout layout) =>
        count * (2.0 * layout.Size + 4 + ovals * (0.5 + layout.Length / 10.0));

    public double[] BlockOf(int thread) => ScratchOf(thread).Block;

    /// <summary>Finds the cheapest oval for each listed row, the first in a tie, and hands the blocks over in any order.</summary>
    public void Scan(int[] ids, Gaussian[] ovals, BlockAction take)
    {
        double work = WorkOf(ids.Length, ovals.Length, ovals[0].Layout);
        Work += work;
        runner.For((ids.Length + BlockRows - 1) / BlockRows, work, (block, thread) =>
        {
            int first = block * BlockRows;
            int count = Math.Min(BlockRows, ids.Length - first);
            take(first, count, Rank(ids.AsSpan(first, count), ovals, ScratchOf(thread)));
        });
    }

    /// <summary>Returns the cheapest oval of each listed row, and writes how much more its second cheapest costs.</summary>
    public int[] Cheapest(int[] ids, Gaussian[] ovals, float[]? margins = null)
    {
        int[] labels = new int[ids.Length];
        Scan(ids, ovals, [MethodImpl(Hot.Path)] (first, count, ranking) =>
        {
            for (int i = 0; i < count; i++)
            {
                labels[first + i] = (int)ranking.Labels[i];
                margins?[first + i] = (float)(ranking.Second[i] - ranking.Lowest[i]);
            }
        });
        return labels;
    }

    /// <summary>Returns the moments of the listed rows in each cluster that is wanted, and null for the others.</summary>
    /// <param name="ids">The rows.</param>
    /// <param name="labels">A label for each of them, in the same order.</param>
    /// <param name="isWanted">For each cluster.</param>
    /// <param name="layout">Which products of columns to keep.</param>
    public Moments?[] MomentsByLabel(int[] ids, int[] labels, bool[] isWanted, MatrixLayout layout)
    {
        (int[] sorted, int[] starts) = SortByLabel(ids, labels, isWanted);
        var moments = new Moments?[isWanted.Length];
        double work = WorkOf(sorted.Length, 2, layout);
        Work += work;
        runner.For(moments.Length, work, (label, thread) =>
        {
            if (isWanted[label])
                moments[label] = Moments.Of(rows, layout, sorted.AsSpan(starts[label]..starts[label + 1]), BlockOf(thread));
        });
        return moments;
    }

    [MethodImpl(Hot.Path)]
    private static (int[] Sorted, int[] Starts) SortByLabel(int[] ids, int[] labels, bool[] isWanted)
    {
        int[] starts = new int[isWanted.Length + 1];
        foreach (int label in labels)
            starts[label + 1] += isWanted[label] ? 1 : 0;
        for (int label = 0; label < isWanted.Length; label++)
            starts[label + 1] += starts[label];

        int[] sorted = new int[starts[^1]];
        int[] next = [.. starts];
        for (int i = 0; i < ids.Length; i++)
        {
            if (isWanted[labels[i]])
                sorted[next[labels[i]]++] = ids[i];
        }

        return (sorted, starts);
    }

    [MethodImpl(Hot.Path)]
    private BlockRanking Rank(ReadOnlySpan<int> ids, Gaussian[] ovals, Scratch scratch)
    {
        rows.Load(ids, scratch.Block);
        scratch.Ranking.Clear();
        for (int label = 0; label < ovals.Length; label++)
        {
            if (double.IsPositiveInfinity(ovals[label].Offset))
                continue;
            ovals[label].Squares(scratch.Block, ids.Length, scratch.Squares);
            Mahalanobis.Rank(scratch.Squares, ovals[label].Offset, label, scratch.Ranking);
        }

        return scratch.Ranking;
    }

    private Scratch ScratchOf(int thread) => scratches[thread] ??= new(rows.CreateBlock(), new double[BlockRows], new());

    private sealed record Scratch(double[] Block, double[] Squares, BlockRanking Ranking);
}
