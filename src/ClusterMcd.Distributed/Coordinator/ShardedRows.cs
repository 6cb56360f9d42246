using ClusterMcd.Analysis;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Plumbing;
using ClusterMcd.Clustering.Search;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>The prepared rows of all shards, as the engine asks for them.</summary>
/// <param name="group">The workers.</param>
/// <param name="description">What they have read.</param>
/// <param name="shares">Each shard's part of a summary.</param>
internal sealed class ShardedRows(WorkerGroup group, DataDescription description, double[] shares) : IRemoteRows
{
    public long Count => description.Rows;

    public int Columns => description.Columns.Length;

    public bool HasWeights => description.Choice.Weight is not null;

    public CancellationToken Lost => group.Lost;

    /// <summary>One after the other. Empty until a search has run.</summary>
    public double[] BestCenters { get; private set; } = [];

    public void Keep(double[] centers) => BestCenters = centers;

    public RowStore Summarize(int k, int size, SeededRandom random)
    {
        // Even a small shard may hold all k clusters.
        int SizeOf(RemoteShard shard) => Math.Max(2 * k + 256, (int)(size * shares[Array.IndexOf(group.Shards, shard)]));
        WeightedRows[] parts = group.Ask((worker, shard) => worker.Summarize(shard.Lease, k, SizeOf(shard), random.NextBits()));
        return ShardedAssignment.Join(parts, Columns);
    }

    public Assignment Assign(FitContext context, double[] centers, double? outlierDistance) =>
        new ShardedAssignment(context, group, centers, outlierDistance);

    public LabelCounts Label(double[] centers, double? outlierDistance)
    {
        ShardCounts[] parts = group.Ask((worker, shard) => worker.Count(shard.Lease, centers, outlierDistance));
        return new(
            parts.Sum(part => part.Cost),
            [.. parts[0].Sizes.Select((_, label) => parts.Sum(part => part.Sizes[label]))],
            parts.Sum(part => part.Outliers)
        );
    }
}
