using ClusterMcd.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace ClusterMcd.Distributed;

/// <summary>
/// An Orleans client of one worker, so that every failure has a name. A call may rightly take an hour, so it is a heartbeat
/// and not a timeout that finds a dead worker.
/// </summary>
internal sealed class WorkerLink : IDisposable
{
    public const string ClusterId = "clustermcd";

    public static readonly TimeSpan LongestCall = TimeSpan.FromDays(7);

    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(12);

    private readonly IHost host;
    private readonly IWorkerGrain grain;
    private readonly CancellationTokenSource closing = new();

    private WorkerLink(Address address, IHost host, IWorkerGrain grain, WorkerInfo info)
    {
        Address = address;
        this.host = host;
        this.grain = grain;
        Info = info;
        Lost = Watch();
    }

    public Address Address { get; }

    public WorkerInfo Info { get; }

    /// <summary>Completes when the worker stops answering.</summary>
    public Task Lost { get; }

    public DataException Loss => new($"The worker {Address.Name} stopped answering, so there is no result over all rows.");

    public static async Task<WorkerLink> Connect(Address address, MutualTls? tls)
    {
        if (!address.IsLoopback && tls is null)
            throw new DataException(
                $"The worker {address.Name} is not on loopback, so it needs mutual TLS. Give --cert, --key and --ca."
            );
        IHost host = new HostBuilder()
            .ConfigureServices(services => services.AddSingleton<IHostLifetime, NoSignals>())
            .UseOrleansClient(client =>
            {
                client
                    .UseStaticClustering(address.EndPoint)
                    .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                    .Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = ClusterId)
                    .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = LongestCall);
                if (tls is not null)
                    client.UseTls(tls.Configure);
            })
            .Build();
        try
        {
            await host.StartAsync().WaitAsync(Silence);
            IWorkerGrain grain = host.Services.GetRequiredService<IClusterClient>().GetGrain<IWorkerGrain>(0);
            WorkerInfo info = await grain.Describe().WaitAsync(Silence);
            return info.Protocol == IWorkerGrain.Protocol
                ? new(address, host, grain, info)
                : throw new DataException(
                    $"The worker {address.Name} runs another version of clustermcd. Use the same one everywhere."
                );
        }
        catch (Exception error) when (error is not DataException)
        {
            _ = Task.Run(host.Dispose);
            throw new DataException(
                $"Cannot reach the worker {address.Name}. It is not running, or it turned the connection away: "
                    + (
                        tls is null
                            ? "a worker with TLS needs --cert, --key and --ca."
                            : "both sides need certificates from the same authority."
                    )
                    + " If the first worker of its group has stopped, start that one again without --join, then restart the others.",
                error
            );
        }
    }

    public async Task<T> Call<T>(Func<IWorkerGrain, Task<T>> call)
    {
        Task<T> reply = call(grain);
        if (await Task.WhenAny(reply, Lost) != reply)
            throw Loss;
        try
        {
            return await reply;
        }
        catch (InvalidDataException error)
        {
            throw new DataException($"The worker {Address.Name} reports: {error.Message}", error);
        }
        catch (Exception error) when (error is OrleansException or TimeoutException or OperationCanceledException)
        {
            throw Loss;
        }
    }

    /// <summary>A goodbye to a dead worker would never end, so it gets a moment only.</summary>
    public void Dispose()
    {
        closing.Cancel();
        Task.WhenAny(
                Task.Run(async () =>
                {
                    await host.StopAsync();
                    host.Dispose();
                })
            )
            .Wait(TimeSpan.FromSeconds(1));
    }

    private async Task Watch()
    {
        try
        {
            while (true)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), closing.Token);
                await grain.Ping().WaitAsync(Silence, closing.Token);
            }
        }
        catch (Exception error)
            when (error is OrleansException or TimeoutException or OperationCanceledException or ObjectDisposedException)
        {
            // Ending is the signal.
        }
    }
}

/// <summary>The command handles Ctrl-C itself, so a host must not.</summary>
internal sealed class NoSignals : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
