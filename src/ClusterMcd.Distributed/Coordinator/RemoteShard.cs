using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>One shard in one fit. One of its holders serves it, and the next takes over when that one is lost.</summary>
/// <param name="fit">The fit.</param>
/// <param name="info">The file, as its first holder has it.</param>
/// <param name="holders">The workers that have the file.</param>
/// <param name="note">Told of each change of worker.</param>
internal sealed class RemoteShard(Guid fit, ShardInfo info, WorkerLink[] holders, Action<string> note)
{
    private readonly List<(IShardRequest Request, object Reply)> setup = [];
    private int stepsDone;
    private int rounds;

    public ShardInfo Info => info;

    public WorkerLink[] Holders => holders;

    public WorkerLink Server { get; set; } = holders[0];

    /// <summary>Chooses among the holders that live.</summary>
    public required Func<RemoteShard, WorkerLink?> FindServer { get; init; }

    public string Name => $"{info.File.Name} on the worker {Server.Address.Name}";

    public async Task<T> Ask<T>(IShardRequest<T> request)
        where T : class
    {
        while (true)
        {
            try
            {
                await CatchUp();
                object reply = await Send(request);
                if (request.Kind == RequestKind.Setup)
                    setup.Add((request, reply));
                stepsDone = setup.Count;
                return (T)reply;
            }
            catch (WorkerLostException) when (FindServer(this) is { } replica)
            {
                note($"The worker {Server.Address.Name} stopped answering. {replica.Address.Name} takes over {info.File.Name}.");
                Server = replica;
                stepsDone = 0;
                if (request.Kind == RequestKind.Descent)
                    throw new AssignmentLostException();
            }
        }
    }

    /// <summary>Refuses a reply that speaks for more or less than the shard's rows, or their weight.</summary>
    public void RequireWhole(double found, double expected, double rounding = 0)
    {
        if (!(Math.Abs(found - expected) <= rounding * expected))
            throw new DataException(
                $"The sizes of the clusters in {Name} add up to {Text.Number(found, 15)}, not {Text.Number(expected, 15)}."
            );
    }

    private async Task CatchUp()
    {
        for (; stepsDone < setup.Count; stepsDone++)
        {
            if (!setup[stepsDone].Reply.Equals(await Send(setup[stepsDone].Request)))
                throw new DataException(
                    $"{Name} was read differently than on the worker before. Give replicas the same format flags."
                );
        }
    }

    private Task<object> Send(IShardRequest request) =>
        Server.IsLost ? throw Server.Loss : Server.Ask(new(fit, info.File.Shard, ++rounds), request);
}
