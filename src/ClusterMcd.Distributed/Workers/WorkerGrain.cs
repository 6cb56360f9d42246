using ClusterMcd.Tables;
using Orleans.Concurrency;

namespace ClusterMcd.Distributed.Workers;

/// <summary>
/// A stateless worker is placed on the silo that a call arrives at, which is where the rows are. The work runs outside the
/// grain's scheduler, so that the grain keeps answering the heartbeat.
/// </summary>
[StatelessWorker(1), Reentrant]
internal sealed class WorkerGrain(Worker worker, IClusterMembershipService membership) : Grain, IWorkerGrain
{
    public Task Ping() => Task.CompletedTask;

    public Task<WorkerInfo> Describe() => Task.FromResult(worker.Describe(membership.CurrentSnapshot.Members.Values));

    public Task<ShardStatistics> Load(Lease lease, string[] columns, string? weight, int missingPolicy) =>
        Compute(() => worker.Shards[lease.Shard].Load(lease.Fit, columns, weight, (MissingPolicy)missingPolicy));

    public Task<int> Prepare(Lease lease, ShardSetup setup) => On(lease, fit => fit.Prepare(setup));

    public Task<WeightedRows> Summarize(Lease lease, int k, int size, ulong seed) =>
        On(lease, fit => fit.Summarize(k, size, seed));

    public Task<ClusterSums> Assign(Lease lease, double[] centers, double? outlierDistance) =>
        On(lease, fit => fit.Assign(centers, outlierDistance));

    public Task<ClusterSums> Move(Lease lease, int[] labels, double[] targets) => On(lease, fit => fit.Move(labels, targets));

    public Task<ClusterSums> Refresh(Lease lease) => On(lease, fit => fit.Refresh());

    public Task<ShardTies> FindTies(Lease lease) => On(lease, fit => fit.FindTies());

    public Task<WeightedRows> CostliestRow(Lease lease, int label) => On(lease, fit => fit.CostliestRow(label));

    public Task<ShardCounts> Count(Lease lease, double[] centers, double? outlierDistance) =>
        On(lease, fit => fit.Count(centers, outlierDistance));

    public Task<bool> Release(Lease lease) => Compute(() => worker.Shards[lease.Shard].Release(lease.Fit));

    private Task<T> On<T>(Lease lease, Func<ShardFit, T> work) =>
        Compute(() => work(worker.Shards[lease.Shard].FitOf(lease.Fit)));

    /// <summary>Only the message of a failure travels, in a type that both sides can serialize.</summary>
    private Task<T> Compute<T>(Func<T> work) =>
        Task.Run(() =>
        {
            try
            {
                lock (worker.Turn)
                    return work();
            }
            catch (Exception error)
            {
                throw new InvalidDataException(error is OutOfMemoryException ? "Out of memory." : error.Message);
            }
        });
}
