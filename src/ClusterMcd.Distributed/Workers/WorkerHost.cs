using System.Net;
using System.Net.Sockets;
using ClusterMcd.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace ClusterMcd.Distributed.Workers;

/// <param name="Files">The only files that the worker will ever open.</param>
/// <param name="Format">How they are written.</param>
/// <param name="Listen">Where coordinators connect.</param>
/// <param name="Join">Any worker of the group to join.</param>
/// <param name="PeerPort">The port for other workers, on the same host. A free one by default.</param>
/// <param name="Threads">The most threads to use.</param>
/// <param name="Tls">Required unless everything is on loopback.</param>
public sealed record WorkerSettings(
    IReadOnlyList<string> Files,
    TableFormat Format,
    Address Listen,
    Address? Join,
    int? PeerPort,
    int Threads,
    MutualTls? Tls
);

/// <summary>Runs an Orleans silo that serves some files as shards.</summary>
public static class WorkerHost
{
    public static async Task Run(WorkerSettings settings, Action<string> tell, CancellationToken cancellation)
    {
        IPEndPoint gateway = settings.Listen.EndPoint;
        if (!settings.Listen.IsLoopback && settings.Tls is null)
            throw new DataException(
                $"{settings.Listen.Name} is not a loopback address, so the worker needs mutual TLS. Give --cert, --key and --ca."
            );
        if (gateway.Address.Equals(IPAddress.Any) || gateway.Address.Equals(IPAddress.IPv6Any))
            throw new DataException(
                $"A worker tells others its address, so {settings.Listen.Name} will not do. Name the one address that they reach it at."
            );

        Shard[] shards =
        [
            .. settings.Files.Select(path => new Shard(
                ITable.Open(path, settings.Format, cancellation),
                settings.Threads,
                tell
            )),
        ];
        RequireFree(gateway);
        IPEndPoint peer = RequireFree(new(gateway.Address, settings.PeerPort ?? 0));
        IPEndPoint primary = peer;
        if (settings.Join is { } join)
        {
            using WorkerLink link = await JoinLink(join, settings.Tls, cancellation);
            primary = IPEndPoint.Parse(link.Info.Primary);
            if (!await Answers(primary, cancellation))
                throw new DataException(
                    $"The first worker of the group of {join.Name} has stopped, so none can join it. Start that worker again without --join, then restart the others."
                );
        }

        using IHost host = Build(new(settings, shards, primary), peer);
        try
        {
            await host.StartAsync(cancellation).WaitAsync(TimeSpan.FromSeconds(60), cancellation);
        }
        catch (Exception error) when (error is OrleansException or TimeoutException or IOException or SocketException)
        {
            throw new DataException(
                settings.Join is null
                    ? $"The worker {settings.Listen.Name} could not start: {error.Message}"
                    : $"Cannot join the group of the worker {settings.Join.Name}. If its first worker has stopped, start all of them again.",
                error
            );
        }

        tell($"Listening on {settings.Listen.Name} with {Text.List(settings.Files)}. Ready.");
        await host.WaitForShutdownAsync(cancellation);
        if (!cancellation.IsCancellationRequested)
            throw new DataException(
                $"The worker {settings.Listen.Name} lost its place in the group, and stopped. Start it again."
            );
    }

    /// <summary>Scripts start all workers at once, so the one to join may need a moment.</summary>
    private static async Task<WorkerLink> JoinLink(Address join, MutualTls? tls, CancellationToken cancellation)
    {
        for (DateTime giveUp = DateTime.UtcNow.AddSeconds(15); ; await Task.Delay(500, cancellation))
        {
            try
            {
                return await WorkerLink.Connect(join, tls);
            }
            catch (DataException error) when (error.InnerException is not null && DateTime.UtcNow < giveUp)
            {
                // Try again.
            }
        }
    }

    /// <summary>Orleans would wait for minutes for a membership table that is gone.</summary>
    private static async Task<bool> Answers(IPEndPoint peer, CancellationToken cancellation)
    {
        using var probe = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await probe.ConnectAsync(peer, cancellation).AsTask().WaitAsync(TimeSpan.FromSeconds(10), cancellation);
            return true;
        }
        catch (Exception error) when (error is SocketException or TimeoutException)
        {
            return false;
        }
    }

    private static IHost Build(Worker worker, IPEndPoint peer) =>
        new HostBuilder()
            .ConfigureServices(services =>
                services
                    .AddSingleton<IHostLifetime, NoSignals>()
                    .AddSingleton(worker)
                    .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(3))
            )
            .UseOrleans(silo =>
            {
                silo.UseDevelopmentClustering(worker.Primary)
                    .ConfigureEndpoints(
                        peer.Address,
                        peer.Port,
                        worker.Settings.Listen.EndPoint.Port,
                        listenOnAnyHostAddress: false
                    )
                    .Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = WorkerLink.ClusterId)
                    .Configure<SiloOptions>(options => options.SiloName = worker.MemberName)
                    .Configure<ClusterMembershipOptions>(options =>
                    {
                        // The dead stay listed, since their rows are still part of the whole.
                        options.ProbeTimeout = TimeSpan.FromSeconds(3);
                        options.DefunctSiloCleanupPeriod = null;
                    });
                if (worker.Settings.Tls is { } tls)
                    silo.UseTls(tls.Configure);
            })
            .Build();

    private static IPEndPoint RequireFree(IPEndPoint wanted)
    {
        try
        {
            using var probe = new Socket(wanted.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(wanted);
            return (IPEndPoint)probe.LocalEndPoint!;
        }
        catch (SocketException error)
        {
            throw new DataException($"Cannot listen on {wanted}: {error.Message}.", error);
        }
    }
}
