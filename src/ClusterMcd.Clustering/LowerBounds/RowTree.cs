using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// The rows in a k-d tree, which finds those that cost less than their multiplier somewhere in a box. A row's place in the tree's
/// order is its slot. Each leaf is padded with rows of weight 0.
/// </summary>
internal sealed class RowTree
{
    public const int LeafRows = 16;
    public const int LeafVectors = LeafRows / 4;

    private readonly CostShape shape;
    private readonly double[] coordinates;

    /// <summary>In depth-first order: each node's box, the node after its subtree, and its leaf or −1.</summary>
    private readonly List<double> corners = [];
    private readonly List<(int Skip, int Leaf)> nodes = [];

    /// <summary>For each node, the largest measure at which one of its rows has a surplus.</summary>
    private readonly double[] cutoffs;

    public RowTree(RowStore rows, CostShape shape)
    {
        this.shape = shape;
        Columns = rows.Columns;
        int[] ids = [.. Enumerable.Range(0, rows.Count).Where(row => rows.WeightOf(row) > 0)];
        Split(rows, ids, 0, ids.Length);
        cutoffs = new double[nodes.Count];
        int slots = (ids.Length + LeafRows - 1) / LeafRows * LeafRows;
        Rows = [.. ids, .. Enumerable.Repeat(ids[^1], slots - ids.Length)];
        Weights = [.. ids.Select(rows.WeightOf), .. new double[slots - ids.Length]];
        coordinates = new double[slots * Columns];
        for (int slot = 0; slot < slots; slot++)
        {
            for (int column = 0; column < Columns; column++)
                coordinates[(slot / 4 * Columns + column) * 4 + slot % 4] = rows[Rows[slot]][column];
        }
    }

    public int Columns { get; }

    /// <summary>For each slot, its row in the matrix.</summary>
    public int[] Rows { get; }

    public double[] Weights { get; }

    /// <summary>The lower corner of the box around all rows, and then the upper one.</summary>
    public double[] Box => [.. corners.Take(2 * Columns)];

    /// <summary>Views an array as vectors of four slots each.</summary>
    public static Span<Vector256<double>> InFours(double[] values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values.AsSpan());

    /// <summary>The columns of four slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vector256<double>> ColumnsOf(int four) => InFours(coordinates).Slice(four * Columns, Columns);

    /// <summary>Sets, for each slot, the cost up to which <see cref="Near"/> must find its row.</summary>
    [MethodImpl(Hot.Path)]
    public void SetCutoffs(double[] costs)
    {
        for (int node = nodes.Count - 1; node >= 0; node--)
        {
            (_, int leaf) = nodes[node];
            cutoffs[node] = leaf >= 0
                ? shape.MeasureAt(Kernels.Exact.LargestMagnitude(costs.AsSpan(leaf * LeafRows, LeafRows)))
                : Math.Max(cutoffs[node + 1], cutoffs[nodes[node + 1].Skip]);
        }
    }

    /// <summary>Lists the leaves that may have a surplus somewhere in a box.</summary>
    [MethodImpl(Hot.Path)]
    public Span<int> Near(ReadOnlySpan<double> low, ReadOnlySpan<double> high, int[] leaves)
    {
        ReadOnlySpan<double> all = CollectionsMarshal.AsSpan(corners);
        ReadOnlySpan<(int Skip, int Leaf)> links = CollectionsMarshal.AsSpan(nodes);
        int count = 0;
        for (int node = 0; node < links.Length;)
        {
            ReadOnlySpan<double> box = all.Slice(2 * low.Length * node, 2 * low.Length);
            double measure = 0;
            for (int column = 0; column < low.Length; column++)
                measure += shape.Term(
                    double.MaxNative(0, double.MaxNative(box[column] - high[column], low[column] - box[low.Length + column]))
                );
            bool isNear = measure <= cutoffs[node];
            if (isNear && links[node].Leaf >= 0)
                leaves[count++] = links[node].Leaf;
            node = isNear ? node + 1 : links[node].Skip;
        }

        return leaves.AsSpan(0, count);
    }

    /// <summary>Adds the node for a range of rows, and below it the subtrees of its two halves along the widest column.</summary>
    private void Split(RowStore rows, int[] ids, int start, int end)
    {
        double[] low = rows[ids[start]].ToArray();
        double[] high = [.. low];
        foreach (int id in ids.AsSpan(start..end))
        {
            ReadOnlySpan<double> row = rows[id];
            for (int column = 0; column < Columns; column++)
            {
                low[column] = Math.Min(low[column], row[column]);
                high[column] = Math.Max(high[column], row[column]);
            }
        }

        int node = nodes.Count;
        corners.AddRange([.. low, .. high]);
        nodes.Add((node + 1, start / LeafRows));
        if (end - start <= LeafRows)
            return;
        int widest = Enumerable.Range(0, Columns).MaxBy(column => high[column] - low[column]);
        Array.ConvertAll(ids[start..end], id => rows[id][widest]).AsSpan().Sort(ids.AsSpan(start..end));
        int middle = start + (end - start + LeafRows - 1) / LeafRows / 2 * LeafRows;
        Split(rows, ids, start, middle);
        Split(rows, ids, middle, end);
        nodes[node] = (nodes.Count, -1);
    }
}
