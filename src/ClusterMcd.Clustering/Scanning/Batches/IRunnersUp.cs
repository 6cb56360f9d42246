namespace ClusterMcd.Clustering.Scanning.Batches;

/// <summary>The center that a row would take if it lost its own.</summary>
/// <param name="Center">That center, or the number of centers if there is none.</param>
/// <param name="Distance">About how far it is, in the units of the <see cref="Kernels.FloatScaling"/>.</param>
internal readonly record struct RunnerUp(int Center, float Distance);

/// <summary>How a scanner finds its rows' second nearest centers.</summary>
internal interface IRunnersUp
{
    /// <summary>Writes one for each member of a cluster, in their order. Threads may call it at once.</summary>
    void Find(int label, Span<RunnerUp> runnersUp, int thread);
}
