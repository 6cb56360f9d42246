using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Gaps;

/// <summary>
/// Links from each row to its nearest neighbors. A border that cuts few of them runs through a gap, whatever the clusters' shapes
/// and densities. The rows' weights play no part.
/// </summary>
internal sealed class NeighborLinks
{
    private const int MostNeighbors = 15;

    /// <summary>
    /// What a link counts for if only one of its rows has the other among its neighbors, as a stray row's links do.
    /// </summary>
    private const double OneSided = 0.02;

    private readonly int perRow;

    /// <summary>Each row's neighbors, nearest first.</summary>
    private readonly int[] neighbors;

    /// <summary>The strength of each of those links. A mutual link is listed from both ends, each with half of it.</summary>
    private readonly double[] strengths;

    /// <summary>Links few enough rows for all pairs to be compared.</summary>
    public NeighborLinks(RowStore rows, int threads)
    {
        perRow = Math.Min(rows.Count - 1, Math.Clamp(rows.Count / 4, 2, MostNeighbors));
        neighbors = new int[rows.Count * perRow];
        strengths = new double[neighbors.Length];
        if (perRow == 0)
            return;

        int padded = (rows.Count + 7) & -8;
        Action<int, double[]> measure = rows.SquaredDistancesAmongRows(padded);
        double[]?[] scratch = new double[threads][];
        new BlockRunner(threads).For(rows.Count, (double)rows.Count * rows.Count, (row, thread) =>
        {
            double[] squares = scratch[thread] ??= new double[padded];
            measure(row, squares);
            squares[row] = double.PositiveInfinity;
            FindNearest(squares.AsSpan(0, rows.Count), row, neighbors.AsSpan(row * perRow, perRow));
        });
        for (int link = 0; link < neighbors.Length; link++)
            strengths[link] = StrengthOf(link);
    }

    /// <summary>Adds up the links within and between clusters. Rows with a negative label are left out.</summary>
    public LinkGraph Among(int[] labels, int k)
    {
        var graph = new LinkGraph(k);
        for (int link = 0; link < neighbors.Length; link++)
        {
            int from = labels[link / perRow];
            int to = labels[neighbors[link]];
            if (from >= 0 && to >= 0)
                graph.Add(from, to, strengths[link]);
        }

        return graph;
    }

    /// <summary>
    /// Writes the rows at the smallest distances, nearest first. It starts after the row itself, so that tied rows do not all
    /// choose the same first few.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static void FindNearest(ReadOnlySpan<double> squares, int own, Span<int> nearest)
    {
        Span<double> kept = stackalloc double[nearest.Length];
        kept.Fill(double.PositiveInfinity);
        Keep(squares[own..], own, kept, nearest);
        Keep(squares[..own], 0, kept, nearest);
    }

    [MethodImpl(Hot.Path)]
    private static void Keep(ReadOnlySpan<double> squares, int first, Span<double> kept, Span<int> nearest)
    {
        for (int i = Exact.FirstBelow(squares, 0, kept[^1]); i >= 0; i = Exact.FirstBelow(squares, i + 1, kept[^1]))
        {
            int place = kept.Length - 1;
            for (; place > 0 && kept[place - 1] > squares[i]; place--)
            {
                kept[place] = kept[place - 1];
                nearest[place] = nearest[place - 1];
            }

            kept[place] = squares[i];
            nearest[place] = first + i;
        }
    }

    /// <summary>
    /// A link is as strong as the lower of the ranks that its rows give each other, from 1 for the nearest down to 0.
    /// </summary>
    private double StrengthOf(int link)
    {
        double ByRank(int rank) => rank < 0 ? 0 : 1 - (double)rank / perRow;

        double outward = ByRank(link % perRow);
        double back = ByRank(neighbors.AsSpan(neighbors[link] * perRow, perRow).IndexOf(link / perRow));
        return 0.5 * Math.Min(outward, back) + OneSided * outward;
    }
}
