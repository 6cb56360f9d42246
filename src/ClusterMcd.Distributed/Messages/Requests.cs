using ClusterMcd.Distributed.Workers;

namespace ClusterMcd.Distributed.Messages;

/// <summary>
/// Something that a coordinator may ask of a shard. None holds a path, and no reply holds the rows of a large table.
/// </summary>
internal interface IShardRequest
{
    RequestKind Kind => RequestKind.Plain;

    object Serve(Shard shard);
}

internal interface IShardRequest<out TReply> : IShardRequest
    where TReply : class
{
    new TReply Serve(Shard shard);

    object IShardRequest.Serve(Shard shard) => Serve(shard);
}

/// <summary>What becomes of a request when its shard moves to a replica.</summary>
internal enum RequestKind
{
    /// <summary>It is asked again, if it was under way.</summary>
    Plain,

    /// <summary>It is asked again before any other, and must get the same reply.</summary>
    Setup,

    /// <summary>It needs the rows' assignment, which the replica does not have.</summary>
    Descent,
}

[GenerateSerializer]
internal sealed record FindLevels(string[] Columns) : IShardRequest<ShardLevels>
{
    public ShardLevels Serve(Shard shard) => shard.FindLevels(Columns);
}

[GenerateSerializer]
internal sealed record CountTerms(string Column) : IShardRequest<ShardTerms>
{
    public ShardTerms Serve(Shard shard) => shard.CountTerms(Column);
}

[GenerateSerializer]
internal sealed record Load(byte[][] Features, string? Weight, int Missing, bool ChangesNumbers, bool IsSparse)
    : IShardRequest<ShardStatistics>
{
    public RequestKind Kind => RequestKind.Setup;

    public ShardStatistics Serve(Shard shard) => shard.Load(this);
}

/// <summary>The distributions of some of the loaded numbers, thinned so that their size does not grow with the rows.</summary>
[GenerateSerializer]
internal sealed record SurveyValues(int[] Columns) : IShardRequest<ShardDistributions>
{
    public ShardDistributions Serve(Shard shard) => shard.SurveyValues(Columns);
}

[GenerateSerializer]
internal sealed record Prepare(int Objective, int Space, ShardPreparation Preparation) : IShardRequest<ShardSize>
{
    public RequestKind Kind => RequestKind.Setup;

    public ShardSize Serve(Shard shard) => shard.Prepare(this);
}

/// <summary>Like every request, it fails if the file has changed.</summary>
[GenerateSerializer]
internal sealed record Confirm : IShardRequest<ShardSize>
{
    public ShardSize Serve(Shard shard) => shard.Fit.Size;
}

/// <summary>Some of the rows of a table that is no larger than its coreset would be.</summary>
[GenerateSerializer]
internal sealed record Gather(int First, int Rows) : IShardRequest<WeightedRows>
{
    public WeightedRows Serve(Shard shard) => shard.Fit.Gather(First, Rows);
}

[GenerateSerializer]
internal sealed record DrawCoreset(int K, int Size, ulong Seed) : IShardRequest<WeightedRows>
{
    public WeightedRows Serve(Shard shard) => shard.Fit.DrawCoreset(K, Size, Seed);
}

[GenerateSerializer]
internal sealed record Assign(Packed Centers, double OutlierDistance) : IShardRequest<ClusterSums>
{
    public ClusterSums Serve(Shard shard) => shard.Fit.Assign(Centers.Doubles, OutlierDistance);
}

[GenerateSerializer]
internal sealed record Move(int[] Labels, Packed Targets) : IShardRequest<ClusterSums>
{
    public RequestKind Kind => RequestKind.Descent;

    public ClusterSums Serve(Shard shard) => shard.Fit.Move(Labels, Targets.Doubles);
}

[GenerateSerializer]
internal sealed record Refresh : IShardRequest<ClusterSums>
{
    public RequestKind Kind => RequestKind.Descent;

    public ClusterSums Serve(Shard shard) => shard.Fit.Refresh();
}

[GenerateSerializer]
internal sealed record FindTies : IShardRequest<ShardTies>
{
    public RequestKind Kind => RequestKind.Descent;

    public ShardTies Serve(Shard shard) => shard.Fit.FindTies();
}

[GenerateSerializer]
internal sealed record FindCostliestRow(int Label) : IShardRequest<WeightedRows>
{
    public RequestKind Kind => RequestKind.Descent;

    public WeightedRows Serve(Shard shard) => shard.Fit.CostliestRow(Label);
}

[GenerateSerializer]
internal sealed record CountRows(Packed Centers, double? OutlierDistance) : IShardRequest<ShardCounts>
{
    public ShardCounts Serve(Shard shard) => shard.Fit.Count(Centers.Doubles, OutlierDistance);
}
