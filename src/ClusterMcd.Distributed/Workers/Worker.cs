using ClusterMcd.Distributed.Groups;
using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Workers;

/// <summary>A worker process's files, the one fit that has them, and its place in a group.</summary>
internal sealed class Worker
{
    /// <summary>Its shards take turns, since each may use all the threads.</summary>
    private readonly Lock turn = new();
    private readonly WorkerSettings settings;
    private readonly ShardFile[] files;
    private readonly Action<string> tell;
    private Guid fit;
    private Shard[] shards = [];

    public Worker(WorkerSettings settings, ShardFile[] files, IGroup group, Action<string> tell)
    {
        this.settings = settings;
        this.files = files;
        this.tell = tell;
        Group = group;
        Self = Describe();
    }

    public IGroup Group { get; }

    public Member Self { get; private set; }

    public ShardInfo[] Open(Guid newFit)
    {
        tell($"Opening {Text.List(settings.Files)} for a fit.");
        Close(fit);
        for (int i = 0; i < files.Length; i++)
            files[i] = files[i].Reopen();
        Self = Describe();
        fit = newFit;
        ShardFile[] distinct = [.. files.DistinctBy(file => file.Info.File.Shard)];
        shards = Array.ConvertAll(distinct, file => new Shard(file, settings.Threads, settings.Spell, tell));
        return Array.ConvertAll(distinct, file => file.Info);
    }

    public Shard ShardOf(Guid asking, string id) =>
        asking == fit && Array.Find(shards, shard => shard.Id == id) is { } found
            ? found
            : throw new DataException("it was restarted, or another fit took it over. A worker serves one fit at a time.");

    /// <summary>Gives the memory back to the system, since a worker may then idle for days.</summary>
    public bool Close(Guid asking)
    {
        if (asking != fit || shards.Length == 0)
            return false;
        shards = [];
        settings.ReturnMemory();
        return true;
    }

    /// <summary>
    /// Runs outside the grain's scheduler, so that the heartbeat is answered meanwhile. Only the message of a failure travels, in a
    /// type that both sides can serialize.
    /// </summary>
    public Task<T> InTurn<T>(Func<T> work)
    {
        T Run()
        {
            try
            {
                lock (turn)
                    return work();
            }
            catch (DataException error)
            {
                throw new InvalidDataException(settings.Spell(error.Explanation));
            }
            catch (Exception error)
            {
                throw new InvalidDataException(error is OutOfMemoryException ? "Out of memory." : error.Message);
            }
        }

        return Task.Run(Run);
    }

    private Member Describe() =>
        new(settings.Listen.EndPoint.ToString(), DateTime.UtcNow.Ticks, Array.ConvertAll(files, file => file.Info.File));
}
