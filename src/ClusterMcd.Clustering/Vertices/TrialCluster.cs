using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>Solves a cluster's subproblem as if it had gained and lost some rows, on a scratch copy.</summary>
internal sealed class TrialCluster(Assignment assignment)
{
    private readonly Cluster forCenters = assignment.CreateCluster(0);
    private readonly Cluster forOutliers = assignment.CreateCluster(assignment.Centers.Count);
    private readonly Buffer<int> ids = new();

    public double Work { get; set; }

    /// <summary>
    /// Whether a solve reported no gain without showing that there is none, because the members were on workers or its solver
    /// gave up.
    /// </summary>
    public bool GaveUp { get; set; }

    /// <summary>
    /// Solves one cluster's subproblem with some rows added and others removed. The cluster itself does not change.
    /// </summary>
    /// <param name="label">The cluster.</param>
    /// <param name="rows">The matrix that the two lists index.</param>
    /// <param name="gained">Rows that join it.</param>
    /// <param name="lost">Rows that leave it. They are sorted in place.</param>
    /// <param name="target">Receives the new center.</param>
    /// <param name="tolerance">The gain at which an iterative solver may stop.</param>
    /// <returns>The varied cluster's cost at the present center, and what moving to the target gains from there.</returns>
    public (double Cost, double Gain) Solve(
        int label,
        RowStore rows,
        ReadOnlySpan<int> gained,
        Span<int> lost,
        Span<double> target,
        double tolerance
    )
    {
        Cluster scratch = label < assignment.Centers.Count ? forCenters : forOutliers;
        scratch.CopyFrom(assignment.Clusters[label]);
        foreach (int id in gained)
            scratch.Add(rows[id], rows.WeightOf(id));
        foreach (int id in lost)
            scratch.Add(rows[id], -rows.WeightOf(id));

        // Sums need no members, unless so much weight left that what remains of them is rounding error.
        ids.Clear();
        Members own = assignment.MembersOf(label);
        Cluster cluster = assignment.Clusters[label];
        bool lostDigits = scratch.Weight < 1e-4 * cluster.Weight;
        if (own.Count < cluster.Count && scratch.Count > 0 && (lostDigits || scratch.IsStale))
        {
            GaveUp = true;
            return (scratch.Cost, 0);
        }

        if (own.Count == cluster.Count && (lostDigits || !assignment.Context.Objective.IsSummable))
        {
            lost.Sort();
            foreach (int id in own.Ids)
            {
                if (lost.IsEmpty || lost.BinarySearch(id) < 0)
                    ids.Add(id);
            }

            foreach (int id in gained)
                ids.Add(id);
            scratch.Settle(new(rows, ids.Span));
        }

        Improvement improvement = scratch.Solve(new(rows, ids.Span), target, tolerance);
        GaveUp |= improvement.GaveUp;
        Work += assignment.Context.Work.Vary(gained.Length + lost.Length, improvement.Passes, ids.Count);
        return (scratch.Cost, improvement.Gain > scratch.Negligible ? improvement.Gain : 0);
    }
}
