using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>One file on one worker.</summary>
internal sealed record RemoteShard(WorkerLink Link, Lease Lease, ShardInfo Info)
{
    public string Name => $"{Info.Name} on the worker {Link.Address.Name}";
}

/// <summary>The workers of one fit. Every request goes to all shards, and the replies come back in a fixed order.</summary>
public sealed class WorkerGroup : IDisposable
{
    private readonly WorkerLink[] links;
    private readonly CancellationTokenSource lost = new();

    private WorkerGroup(WorkerLink[] links)
    {
        this.links = links;
        var fit = Guid.NewGuid();
        Shards =
        [
            .. links.SelectMany(link => link.Info.Shards.Select((info, index) => new RemoteShard(link, new(fit, index), info))),
        ];
        Task.WhenAny(links.Select(link => link.Lost)).ContinueWith(_ => lost.Cancel(), TaskScheduler.Default);
    }

    internal RemoteShard[] Shards { get; }

    internal int Workers => links.Length;

    /// <summary>Canceled when a worker stops answering, so that a long search on the coordinator ends too.</summary>
    internal CancellationToken Lost => lost.Token;

    /// <summary>The user lists every worker. A member of their groups that is left out would mean a fit of part of the rows.</summary>
    public static WorkerGroup Connect(IReadOnlyList<Address> named, MutualTls? tls)
    {
        Task<WorkerLink>[] attempts =
        [
            .. named.DistinctBy(address => address.EndPoint).Select(address => Task.Run(() => WorkerLink.Connect(address, tls))),
        ];
        try
        {
            WorkerLink[] links = Task.WhenAll(attempts).GetAwaiter().GetResult();
            string[] absent = [.. links.SelectMany(link => link.Info.Group).Except(links.Select(link => link.Info.Address))];
            return absent.Length == 0
                ? new(links)
                : throw new DataException(
                    $"These workers form a group with {Text.List(absent)}, whose rows would be left out. List all in --workers, or restart the group without them."
                );
        }
        catch (DataException)
        {
            Parallel.ForEach(attempts.Where(attempt => attempt.IsCompletedSuccessfully), attempt => attempt.Result.Dispose());
            throw;
        }
    }

    /// <summary>Fails as soon as any shard does.</summary>
    internal T[] Ask<T>(Func<IWorkerGrain, RemoteShard, Task<T>> request)
    {
        if (Array.Find(links, link => link.Lost.IsCompleted) is { } silent)
            throw silent.Loss;
        Task<T>[] replies = Array.ConvertAll(Shards, shard => shard.Link.Call(worker => request(worker, shard)));
        for (List<Task<T>> pending = [.. replies]; pending.Count > 0;)
        {
            Task<T> done = Task.WhenAny(pending).Result;
            done.GetAwaiter().GetResult();
            pending.Remove(done);
        }

        return Array.ConvertAll(replies, reply => reply.Result);
    }

    public void Dispose()
    {
        Task[] releases = Array.ConvertAll(Shards, shard => shard.Link.Call(worker => worker.Release(shard.Lease)));
        Task.WhenAny(Task.WhenAll(releases)).Wait(TimeSpan.FromSeconds(1));
        Parallel.ForEach(links, link => link.Dispose());
    }
}
