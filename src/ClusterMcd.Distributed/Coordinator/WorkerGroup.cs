using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>One file on one worker.</summary>
internal sealed record RemoteShard(WorkerLink Link, Lease Lease, ShardInfo Info)
{
    public string Name => $"{Info.Name} on the worker {Link.Address.Name}";
}

/// <summary>The workers of one fit. Every request goes to all shards, and the replies come back in a fixed order.</summary>
internal sealed class WorkerGroup : IDisposable
{
    private readonly WorkerLink[] links;
    private readonly CancellationTokenSource lost = new();

    private WorkerGroup(WorkerLink[] links)
    {
        this.links = links;
        var fit = Guid.NewGuid();
        Shards = [.. links.SelectMany(link => link.Info.Shards.Select((info, index) => new RemoteShard(link, new(fit, index), info)))];
        Task.WhenAny(links.Select(link => link.Lost)).ContinueWith(_ => lost.Cancel(), TaskScheduler.Default);
    }

    public RemoteShard[] Shards { get; }

    public int Workers => links.Length;

    /// <summary>Canceled when a worker stops answering, so that a long search on the coordinator ends too.</summary>
    public CancellationToken Lost => lost.Token;

    /// <summary>Connects to the workers named, and to all that have joined their groups. Leaving one out would fit part of the rows.</summary>
    public static WorkerGroup Connect(IReadOnlyList<Address> named, MutualTls? tls)
    {
        List<WorkerLink> links = [];
        try
        {
            for (Address[] next = [.. named.DistinctBy(address => address.EndPoint)]; next.Length > 0;)
            {
                Task<WorkerLink>[] attempts = Array.ConvertAll(next, address => Task.Run(() => WorkerLink.Connect(address, tls)));
                Task.WhenAny(Task.WhenAll(attempts)).Wait();
                links.AddRange(attempts.Where(attempt => attempt.IsCompletedSuccessfully).Select(attempt => attempt.Result));
                Task.WhenAll(attempts).GetAwaiter().GetResult();
                next = [.. links.SelectMany(link => link.Info.Group).Except(links.Select(link => link.Info.Address)).Order().Select(Address.Parse).OfType<Address>()];
            }

            return new([.. links]);
        }
        catch (DataException)
        {
            Parallel.ForEach(links, link => link.Dispose());
            throw;
        }
    }

    /// <summary>Fails as soon as any shard does.</summary>
    public T[] Ask<T>(Func<IWorkerGrain, RemoteShard, Task<T>> request)
    {
        if (Array.Find(links, link => link.Lost.IsCompleted) is { } silent) throw silent.Loss;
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
