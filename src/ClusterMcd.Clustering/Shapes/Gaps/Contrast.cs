namespace ClusterMcd.Clustering.Shapes.Gaps;

/// <summary>
/// How much better clusters hold together than they hold to each other. A cluster's contrast is the closeness of its own two
/// loosest halves, over its closeness to the closest other cluster. It is about 1 for a slice of one cloud or ring, far above 1
/// for a group with gaps around it, and below 1 for a cluster with a gap inside.
/// </summary>
/// <param name="Least">The lowest contrast of any cluster.</param>
/// <param name="Low">The lowest but for one cluster in ten. Among many clusters, some are low by chance.</param>
/// <param name="Typical">The geometric mean over the rows.</param>
/// <param name="HasTinyCluster">Whether a cluster has only a few rows, and far fewer than the others.</param>
/// <param name="HasGapInside">Whether a cluster falls into groups with wide gaps between them.</param>
internal readonly record struct Contrast(double Least, double Low, double Typical, bool HasTinyCluster, bool HasGapInside)
{
    /// <summary>Whether a cluster holds some rows that lie far from its others.</summary>
    public bool HasFarRows { get; private init; }

    /// <summary>Higher contrasts count as this one, so that one cluster far from all others does not decide the mean.</summary>
    private const double Highest = 100;

    private const int FewRows = 30;

    /// <summary>The strictest grade: there are gaps between all clusters, and none inside any.</summary>
    public bool IsClear => AreApart && !HasGapInside && !HasFarRows;

    /// <summary>The middle grade: the gaps between the clusters are wider than any inside them.</summary>
    public bool AreApart => IsFair && Low >= 1.5 && Typical >= 4 && !HasTinyCluster;

    /// <summary>The lowest grade: the borders mostly run where the rows are thin.</summary>
    public bool IsFair => Least >= 0.5 && Typical >= 2;

    /// <summary>Returns how tightly two sets of rows are linked: the links between them as a share of each one's, added up.</summary>
    public static double Closeness(double cut, double oneVolume, double otherVolume) =>
        (cut + LinkGraph.AssumedCut) * (1 / oneVolume + 1 / otherVolume);

    /// <summary>Whether one of these sizes is only a few rows, and less than a tenth of their mean.</summary>
    public static bool HasTiny(long[] sizes) => sizes.Min() < Math.Min(FewRows, sizes.Average() / 10);

    /// <summary>Measures the contrast of some labels.</summary>
    /// <param name="links">The rows' links.</param>
    /// <param name="labels">Each row's cluster, or a negative number.</param>
    /// <param name="k">The number of clusters.</param>
    /// <param name="parts">Each row's small round cluster. The halves of a cluster are made of these.</param>
    /// <param name="partCenters">Their centers.</param>
    public static Contrast Of(NeighborLinks links, int[] labels, int k, int[] parts, RowStore partCenters)
    {
        long[] sizes = LabelCounts.Of(0, labels, k).Sizes;
        if (k < 2 || sizes.Contains(0))
            return new(0, 0, 0, HasTinyCluster: k > 1, HasGapInside: false);
        MergeTree[] inner = InnerTrees(links, labels, k, parts, partCenters);
        LinkGraph graph = links.Among(labels, k);
        double Outer(int label) =>
            graph.Edges[label]
                .Select(edge => Closeness(edge.Value, graph.Volumes[label], graph.Volumes[edge.Key]))
                .Append(LinkGraph.AssumedCut / graph.Volumes[label])
                .Max();

        double[] contrasts = [.. inner.Select((tree, label) => Math.Clamp(tree.LastCloseness / Outer(label), 1 / Highest, Highest))];
        double logarithms = contrasts.Select((contrast, label) => sizes[label] * Math.Log(contrast)).Sum();
        double typical = Math.Exp(logarithms / sizes.Sum());
        bool hasGapInside = inner.Any(tree => tree.HasEmptyGaps);
        return new(contrasts.Min(), contrasts.Order().ElementAt(k / 10), typical, HasTiny(sizes), hasGapInside)
        {
            HasFarRows = inner.Any(tree => tree.HasFarPiece),
        };
    }

    /// <summary>Returns for each cluster the merges that build it from its share of each part.</summary>
    private static MergeTree[] InnerTrees(NeighborLinks links, int[] labels, int k, int[] parts, RowStore partCenters)
    {
        // A cell is the rows that share a cluster and a part. Sorting puts each cluster's cells in one run.
        long[] keys = [.. labels.Select((label, row) => label < 0 ? -1 : (long)label * partCenters.Count + parts[row])];
        long[] cells = [.. keys.Where(key => key >= 0).Distinct().Order()];
        LinkGraph graph = links.Among(Array.ConvertAll(keys, key => key < 0 ? -1 : Array.BinarySearch(cells, key)), cells.Length);
        var inner = new MergeTree[k];
        for (int first = 0, end = 0; first < cells.Length; first = end)
        {
            long label = cells[first] / partCenters.Count;
            while (end < cells.Length && cells[end] / partCenters.Count == label)
                end++;
            int[] own = Array.ConvertAll(cells[first..end], cell => (int)(cell % partCenters.Count));
            inner[label] = new(graph.Part(first, own.Length), partCenters.Select(own, null));
        }

        return inner;
    }
}
