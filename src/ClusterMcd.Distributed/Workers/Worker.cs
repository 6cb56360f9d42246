using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace ClusterMcd.Distributed.Workers;

/// <summary>A worker process's shards, and its place in a group.</summary>
internal sealed record Worker(WorkerSettings Settings, Shard[] Shards, IPEndPoint Primary)
{
    /// <summary>The name in Orleans's membership table: the address, and a hash of the host and files, by which a restart is known.</summary>
    public string MemberName =>
        $"{Settings.Listen.EndPoint} {Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', Settings.Files.Select(Path.GetFullPath).Prepend($"{Settings.Listen.EndPoint.Address}")))))[..16]}";

    /// <summary>Its shards take turns, since each may use all the threads.</summary>
    public Lock Turn { get; } = new();

    public WorkerInfo Describe(IEnumerable<ClusterMember> members) =>
        new(
            IWorkerGrain.Protocol,
            Settings.Listen.EndPoint.ToString(),
            Primary.ToString(),
            [
                .. members
                    .OrderByDescending(member => member.SiloAddress.Generation)
                    .Select(member => member.Name?.Split(' ') ?? [])
                    .Where(name => name.Length == 2)
                    .DistinctBy(name => name[1])
                    .Select(name => name[0])
                    .Distinct(),
            ],
            Array.ConvertAll(Shards, shard => shard.Info)
        );
}
