namespace ClusterMcd.Distributed;

/// <summary>What a coordinator may ask of a worker.</summary>
internal interface IWorkerGrain : IGrainWithIntegerKey
{
    const int Protocol = 1;

    Task Ping();

    Task<WorkerInfo> Describe();

    Task<ShardStatistics> Load(Lease lease, string[] columns, string? weight, int missingPolicy);

    /// <summary>Returns the number of rows.</summary>
    Task<int> Prepare(Lease lease, ShardSetup setup);

    Task<WeightedRows> Summarize(Lease lease, int k, int size, ulong seed);

    Task<ClusterSums> Assign(Lease lease, double[] centers, double? outlierDistance);

    Task<ClusterSums> Move(Lease lease, int[] labels, double[] targets);

    Task<ClusterSums> Refresh(Lease lease);

    Task<ShardTies> FindTies(Lease lease);

    Task<WeightedRows> CostliestRow(Lease lease, int label);

    Task<ShardCounts> Count(Lease lease, double[] centers, double? outlierDistance);

    /// <summary>Returns whether the fit still held the shard.</summary>
    Task<bool> Release(Lease lease);
}
