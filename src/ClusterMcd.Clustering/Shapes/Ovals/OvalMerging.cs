using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>Two clusters, and what the cost would rise by if they became one.</summary>
internal readonly record struct Merge(int Kept, int Dropped, double Rise);

/// <summary>Finds the clusters that are cheapest to merge.</summary>
internal static class OvalMerging
{
    /// <summary>A cluster is tried with this many others, those of the nearest means.</summary>
    private const int Neighbors = 8;

    /// <summary>Returns the merges of neighbors, cheapest first.</summary>
    public static Merge[] Ranked(OvalAssignment assignment)
    {
        OvalCluster[] clusters = assignment.Point.Clusters;
        OvalObjective objective = assignment.Objective;
        var both = new Moments(objective.Layout);
        double[] factor = new double[objective.Layout.Length];
        List<Merge> merges = [];
        HashSet<int> seen = [];
        for (int one = 0; one < clusters.Length; one++)
        {
            foreach (int other in NearestTo(one, clusters))
            {
                if (!seen.Add(unchecked(Math.Min(one, other) * clusters.Length + Math.Max(one, other))))
                    continue;
                both.SetTo(clusters[one].Moments);
                both.Add(clusters[other].Moments);
                double rise = objective.Cost(both, factor) - clusters[one].Cost - clusters[other].Cost;

                // A cluster without rows is always the first to go.
                if (clusters[one].Moments.Count == 0 || clusters[other].Moments.Count == 0)
                    rise = double.NegativeInfinity;
                merges.Add(clusters[one].Moments.Count == 0 ? new(other, one, rise) : new(one, other, rise));
            }
        }

        Merge[] ranked = [.. merges];
        Array.Sort(Array.ConvertAll(ranked, merge => merge.Rise), ranked);
        return ranked;
    }

    /// <summary>Returns the point after the cheapest merges, at most this many, of which no two share a cluster.</summary>
    public static OvalPoint MergeCheapest(OvalAssignment assignment, int most)
    {
        OvalPoint point = assignment.Point;
        OvalCluster?[] clusters = [.. point.Clusters];
        int[] heirs = [.. Enumerable.Range(0, clusters.Length)];
        HashSet<int> touched = [];
        foreach ((int kept, int dropped, _) in Ranked(assignment))
        {
            if (touched.Count == 2 * most || touched.Contains(kept) || touched.Contains(dropped))
                continue;
            touched.Add(kept);
            touched.Add(dropped);
            clusters[kept] = assignment.Objective.Solve(Moments.Sum(clusters[kept]!.Moments, clusters[dropped]!.Moments));
            clusters[dropped] = null;
            heirs[dropped] = kept;
        }

        int[] positions = new int[clusters.Length];
        for (int label = 1; label < clusters.Length; label++)
            positions[label] = positions[label - 1] + (clusters[label - 1] is null ? 0 : 1);
        return new(Array.ConvertAll(point.Labels, label => positions[heirs[label]]), [.. clusters.OfType<OvalCluster>()]);
    }

    private static int[] NearestTo(int one, OvalCluster[] clusters)
    {
        double[] squares = Array.ConvertAll(clusters, other => Exact.SquaredDistance(clusters[one].Moments.Mean, other.Moments.Mean));
        squares[one] = double.PositiveInfinity;
        int[] labels = [.. Enumerable.Range(0, clusters.Length)];
        Array.Sort(squares, labels);
        return labels[..Math.Min(Neighbors, clusters.Length - 1)];
    }
}
