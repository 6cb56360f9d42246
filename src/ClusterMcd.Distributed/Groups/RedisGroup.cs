using System.Text.Json;
using ClusterMcd.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace ClusterMcd.Distributed.Groups;

/// <summary>A group on a Redis server, which holds Orleans's table and the list of members. No worker is special.</summary>
internal sealed class RedisGroup : IGroup
{
    private const string MembersKey = "clustermcd/holdings";
    private const string Unreachable =
        "the Redis server of --membership does not answer, or refused. Check its host, port and password.";

    /// <summary>A server that was restarted empty gets the list back this soon.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly RedisServer server;
    private readonly ConnectionMultiplexer connection;

    private RedisGroup(RedisServer server, ConnectionMultiplexer connection)
    {
        this.server = server;
        this.connection = connection;
    }

    public FirstWorker? First => null;

    public Task Settled => Task.CompletedTask;

    public static Task<RedisGroup> Connect(RedisServer server) =>
        Quietly(async () => new RedisGroup(server, await ConnectionMultiplexer.ConnectAsync(server.Options)));

    public void Configure(ISiloBuilder silo) => silo.UseRedisClustering(options => options.ConfigurationOptions = server.Options);

    public async Task Enter(Func<Member> self, CancellationToken cancellation)
    {
        await Record([self()]);
        _ = KeepRecording(self, cancellation);
    }

    public Task<Member[]> Record(Member[] members) =>
        Quietly(async () =>
        {
            IDatabase database = connection.GetDatabase();
            foreach (Member member in members)
                await database.HashSetAsync(MembersKey, member.Address, JsonSerializer.Serialize(member));
            return Array.ConvertAll(await database.HashValuesAsync(MembersKey), value =>
                JsonSerializer.Deserialize<Member>($"{value}")!
            );
        });

    /// <summary>Returns whether it was a member.</summary>
    public Task<bool> Forget(Address address) =>
        Quietly(() => connection.GetDatabase().HashDeleteAsync(MembersKey, address.EndPoint.ToString()));

    /// <summary>The workers that Orleans's table takes to be alive.</summary>
    public Task<Address[]> Living() =>
        Quietly(async () =>
        {
            using IHost host = new HostBuilder()
                .UseOrleansClient(client =>
                    client
                        .UseRedisClustering(options => options.ConfigurationOptions = server.Options)
                        .Configure<ClusterOptions>(WorkerLink.NameCluster)
                )
                .Build();
            IGatewayListProvider table = host.Services.GetRequiredService<IGatewayListProvider>();
            await table.InitializeGatewayListProvider();
            return (await table.GetGateways()).Select(gateway => Address.Of(gateway.Authority)).Distinct().ToArray();
        });

    public string Explain(Exception error) =>
        $"it cannot join the group ({error.GetType().Name}). It must reach Redis, and the other workers on their peer ports "
            + "with the same TLS.";

    public void Dispose() => connection.Dispose();

    private static async Task<T> Quietly<T>(Func<Task<T>> ask)
    {
        try
        {
            return await ask();
        }
        catch (Exception error) when (error is not DataException)
        {
            throw new DataException($"Cannot use the group: {Unreachable}");
        }
    }

    private async Task KeepRecording(Func<Member> self, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(Interval, cancellation);
            await Task.WhenAny(Record([self()]));
        }
    }
}
