using System.Collections.Concurrent;
using Orleans.GrainDirectory;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace ClusterMcd.Distributed.Workers;

/// <summary>
/// Places a grain on the silo that the call came to, even while that silo shuts down. Orleans's own strategies would then
/// choose another, which holds other rows.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class StaysHereAttribute() : PlacementAttribute(new StaysHerePlacement());

[GenerateSerializer, Immutable]
internal sealed class StaysHerePlacement : PlacementStrategy;

internal sealed class StaysHereDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
        Task.FromResult(context.LocalSilo);
}

/// <summary>Each silo lists its own grains. So replicas share an identity, and no call depends on a silo that may be dead.</summary>
internal sealed class LocalDirectory : IGrainDirectory
{
    public const string Name = "local";

    private readonly ConcurrentDictionary<GrainId, GrainAddress> grains = new();

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(grains[address.GrainId] = address);

    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult(grains.GetValueOrDefault(grainId));

    public Task Unregister(GrainAddress address) => Task.FromResult(grains.TryRemove(new(address.GrainId, address)));

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
}
