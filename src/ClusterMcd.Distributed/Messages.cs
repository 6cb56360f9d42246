namespace ClusterMcd.Distributed;

// All that crosses the network. No request holds a path, and no reply grows with the number of rows.

/// <param name="Name">The file, as the worker's command line gave it.</param>
/// <param name="Columns">Its column names.</param>
/// <param name="Kinds">What each column holds.</param>
/// <param name="HoldsNumbers">Whether each is written as numbers.</param>
/// <param name="Notes">What the reader guessed.</param>
[GenerateSerializer, Immutable]
internal sealed record ShardInfo(string Name, string[] Columns, int[] Kinds, bool[] HoldsNumbers, string[] Notes);

/// <param name="Protocol">Coordinator and worker must agree on it.</param>
/// <param name="Address">Where the worker listens.</param>
/// <param name="Primary">Where its group's membership table is kept.</param>
/// <param name="Group">Where each shard of its group was last served.</param>
/// <param name="Shards">Its own files.</param>
[GenerateSerializer, Immutable]
internal sealed record WorkerInfo(int Protocol, string Address, string Primary, string[] Group, ShardInfo[] Shards);

/// <summary>Names one of a worker's files, for one fit. A newer fit takes the shard over.</summary>
[GenerateSerializer, Immutable]
internal sealed record Lease(Guid Fit, int Shard);

/// <summary>The moments are five numbers a column: weight, mean, squares, min and max.</summary>
[GenerateSerializer, Immutable]
internal sealed record ShardStatistics(long Rows, long Skipped, long[] MissingCells, double[] Moments);

[GenerateSerializer, Immutable]
internal sealed record ShardSetup(int Objective, int Scaling, double[] Offsets, double[] Units, double[]? Fills);

/// <summary>Rows one after the other, and a weight for each.</summary>
[GenerateSerializer, Immutable]
internal sealed record WeightedRows(double[] Values, double[] Weights);

/// <summary>For each cluster and then the outliers: count, weight, cost, whether its rows changed, and its d sums.</summary>
[GenerateSerializer, Immutable]
internal sealed record ClusterSums(double[] Values)
{
    public const int Header = 4;
}

/// <summary>Each tie is three numbers: an index into the rows, its owner, and a label that is as near.</summary>
[GenerateSerializer, Immutable]
internal sealed record ShardTies(WeightedRows Rows, int[] Ties, bool IsComplete);

[GenerateSerializer, Immutable]
internal sealed record ShardCounts(double Cost, long[] Sizes, long Outliers);
