using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Gaps;

/// <summary>
/// Merges small clusters two at a time until one is left. The next pair is that with the most links between them for the product
/// of their volumes, as in the Paris algorithm of Bonald and others. So the last merges are those across gaps.
/// </summary>
internal sealed class MergeTree
{
    /// <summary>From this <see cref="GapRatio"/> on, the gaps are wide, and outweigh other evidence.</summary>
    public const double WideRatio = 5;

    /// <summary>A cluster of fewer small ones cannot show whether it has a gap inside.</summary>
    private const int FewestNodes = 4;

    /// <summary>A piece is far if it lies this many times as far from the rest as half of the nodes do from the densest.</summary>
    private const double FarRadii = 20;

    /// <summary>The strength of the edges that join what no link does. They decide only where all real links are used up.</summary>
    private const double Faint = 1e-9;

    private readonly int nodes;
    private readonly List<Step> steps = [];

    /// <param name="graph">The links among the small clusters. It is used up.</param>
    /// <param name="centers">Their centers.</param>
    public MergeTree(LinkGraph graph, RowStore centers)
    {
        nodes = centers.Count;
        RowStore points = centers.InPlace();
        int densest = Enumerable.Range(0, nodes).MaxBy(node => graph.Volumes[node]);
        double Square(int node) => Exact.SquaredDistance(points[node], points[densest]);
        double radius = Math.Sqrt(Enumerable.Range(0, nodes).Select(Square).Order().ElementAt(nodes / 2));
        double longestEdge = JoinBySpanningTree(graph, points);
        HasFarPiece = nodes >= FewestNodes && longestEdge > FarRadii * radius;

        // A pair is queued anew whenever one of its nodes grows, and its older entries are passed over.
        var queue = new PriorityQueue<(int One, int Other), double>();
        double Rank(int one, int other) => -graph.Edges[one][other] / (graph.Volumes[one] * graph.Volumes[other]);
        void Enqueue(int node, int firstNeighbor)
        {
            foreach (int neighbor in graph.Edges[node].Keys)
            {
                if (neighbor >= firstNeighbor)
                    queue.Enqueue((node, neighbor), Rank(node, neighbor));
            }
        }

        for (int node = 0; node < nodes; node++)
            Enqueue(node, firstNeighbor: node);
        while (queue.TryDequeue(out (int One, int Other) pair, out double rank))
        {
            if (!graph.Edges[pair.One].ContainsKey(pair.Other) || Rank(pair.One, pair.Other) != rank)
                continue;
            Merge(graph, pair.One, pair.Other);
            Enqueue(pair.One, firstNeighbor: 0);
        }
    }

    /// <summary>
    /// The <see cref="Contrast.Closeness"/> of the two halves that are merged last. A single node has that of random halves, 1.
    /// </summary>
    public double LastCloseness => steps.Count > 0 ? steps[^1].Closeness : 1;

    /// <summary>
    /// Whether some nodes lie far from all others. Links do not show that of a few rows, which must have neighbors.
    /// </summary>
    public bool HasFarPiece { get; }

    /// <summary>The most clusters of which a <see cref="GapRatio"/> can tell.</summary>
    public int MostClusters => nodes / FewestNodes;

    /// <summary>Whether empty gaps set any number of clusters apart.</summary>
    public bool HasEmptyGaps => Enumerable.Range(1, MostClusters).Any(HasEmptyGapsAt);

    /// <summary>Whether k clusters have wide gaps between them that no link crosses. A thin band has wide ones by chance.</summary>
    public bool HasEmptyGapsAt(int k) => GapRatio(k) >= WideRatio && steps[(nodes - k)..].All(step => step.IsUnlinked);

    /// <summary>Returns the cluster of each small one when k are left, numbered from 0.</summary>
    public int[] Cut(int k)
    {
        int[] labels = new int[nodes];
        Array.Fill(labels, -1);
        List<Step> taken = steps[..(nodes - k)];
        HashSet<int> dropped = [.. taken.Select(step => step.Dropped)];
        for (int node = 0, next = 0; node < nodes; node++)
            labels[node] = dropped.Contains(node) ? -1 : next++;
        for (int i = taken.Count - 1; i >= 0; i--)
            labels[taken[i].Dropped] = labels[taken[i].Kept];
        return labels;
    }

    /// <summary>
    /// Returns how many times more the next split would add to the normalized cut than the costliest of those that lead to k
    /// clusters. It is high where gaps end and cutting through groups begins, and near 1 elsewhere.
    /// </summary>
    public double GapRatio(int k) =>
        k < 2 || k >= nodes ? 0 : steps[nodes - k - 1].Rise / steps[(nodes - k)..].Max(step => step.Rise);

    /// <summary>
    /// Adds the edges of the centers' minimum spanning tree, by Prim's algorithm. They make the graph connected, and a node that no
    /// link reaches is merged along them first of all. Returns the length of the longest.
    /// </summary>
    private static double JoinBySpanningTree(LinkGraph graph, RowStore centers)
    {
        double[] squares = [.. Enumerable.Repeat(double.PositiveInfinity, centers.Count)];
        int[] nearest = new int[centers.Count];
        List<int> outside = [.. Enumerable.Range(1, centers.Count - 1)];
        for (int latest = 0; outside.Count > 0; outside.Remove(latest))
        {
            int next = outside[0];
            foreach (int node in outside)
            {
                double square = Exact.SquaredDistance(centers[node], centers[latest]);
                if (square < squares[node])
                {
                    squares[node] = square;
                    nearest[node] = latest;
                }

                next = squares[node] < squares[next] ? node : next;
            }

            latest = next;
        }

        double typical = squares.Skip(1).Select(Math.Sqrt).DefaultIfEmpty().Average() + double.Epsilon;
        for (int node = 0; node < centers.Count; node++)
        {
            graph.Volumes[node] += Faint * Faint;
            if (node > 0)
                graph.Join(node, nearest[node], Faint / (1e-3 + Math.Sqrt(squares[node]) / typical));
        }

        return Math.Sqrt(squares.Skip(1).DefaultIfEmpty().Max());
    }

    private void Merge(LinkGraph graph, int kept, int dropped)
    {
        double closeness = Contrast.Closeness(graph.Edges[kept][dropped], graph.Volumes[kept], graph.Volumes[dropped]);
        bool isUnlinked = graph.Edges[kept][dropped] < 1e4 * Faint;
        double apart = graph.LeavingShare(kept) + graph.LeavingShare(dropped);
        graph.Merge(kept, dropped);
        steps.Add(new(kept, dropped, apart - graph.LeavingShare(kept), closeness, isUnlinked));
    }

    /// <summary>
    /// One merge, with what undoing it adds to the normalized cut, how close its two sides were, and whether only faint edges
    /// joined them.
    /// </summary>
    private readonly record struct Step(int Kept, int Dropped, double Rise, double Closeness, bool IsUnlinked);
}
