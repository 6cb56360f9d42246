using Orleans.Concurrency;
using Orleans.GrainDirectory;
using Orleans.Serialization;

namespace ClusterMcd.Distributed.Workers;

/// <summary>The key is the shard's identity. The rows are kept by the worker, so that they outlast an idle grain.</summary>
[Reentrant, StaysHere, GrainDirectory(LocalDirectory.Name)]
internal sealed class ShardGrain(Worker worker, Serializer serializer) : Grain, IShardGrain
{
    public Task<Piece?> Send(Piece piece) => On(piece.Round, shard => shard.Receive(piece, serializer));

    public Task<Piece> Fetch(Round round, int start) => On(round, shard => shard.Fetch(start));

    private Task<T> On<T>(Round round, Func<Shard, T> work)
    {
        string id = this.GetPrimaryKeyString();
        return worker.InTurn(() => work(worker.ShardOf(round.Fit, id)));
    }
}
