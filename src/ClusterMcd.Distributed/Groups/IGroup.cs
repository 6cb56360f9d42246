namespace ClusterMcd.Distributed.Groups;

/// <summary>
/// Where a worker's group is kept. Orleans's table says which workers live. The list of members also holds the dead, since
/// their rows are still part of the whole.
/// </summary>
internal interface IGroup : IDisposable
{
    /// <summary>The worker that keeps the table, if one does.</summary>
    FirstWorker? First { get; }

    /// <summary>Completes once the list of members can be trusted.</summary>
    Task Settled { get; }

    void Configure(ISiloBuilder silo);

    /// <summary>Makes a running worker known to the others, and keeps it so.</summary>
    Task Enter(Func<Member> self, CancellationToken cancellation);

    /// <summary>Adds members to the list, and returns all.</summary>
    Task<Member[]> Record(Member[] members);

    /// <summary>Why a silo failed to start, in words that may be shown.</summary>
    string Explain(Exception error);
}
