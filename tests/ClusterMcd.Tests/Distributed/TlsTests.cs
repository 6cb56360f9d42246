using ClusterMcd.Distributed;
using ClusterMcd.Distributed.Workers;
using ClusterMcd.Tables;
using ClusterMcd.Tests.Clustering;

namespace ClusterMcd.Tests.Distributed;

public sealed class TlsTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    public void Dispose() => farm.Dispose();

    [Fact]
    public void Only_a_client_with_a_certificate_from_the_same_authority_gets_in()
    {
        farm.Box.Write("1.csv", Samples.B[..2]);
        farm.Box.Write("2.csv", Samples.B[2..]);
        string ours = farm.Certificates("ours"),
            theirs = farm.Certificates("theirs");
        string first = farm.Start($"1.csv {ours}").Address;
        string second = farm.Start($"2.csv {ours} --join {first}").Address;
        Assert.Equal(1, farm.Box.Run($"fit --workers {first},{second} -k 2 --json {ours}").Json.Number("cost"));
        farm.Box.Run($"fit --workers {first} -k 2").Failed(1, first, "--cert");

        // This client trusts the worker, so it is the worker that must refuse.
        File.AppendAllText(farm.Box["theirs-ca.pem"], "\n" + File.ReadAllText(farm.Box["ours-ca.pem"]));
        farm.Box.Run($"fit --workers {first} -k 2 {theirs}").Failed(1, first, "same authority");
    }

    [Fact]
    public void Each_side_may_bring_its_own_intermediate_certificate()
    {
        farm.Box.Write("1.csv", Samples.B);
        using var root = WorkerFarm.Issue("root", null, isAuthority: true);
        string Flags(string name) => farm.Certificates(name, root, WorkerFarm.Issue($"{name} office", root, isAuthority: true));
        string worker = farm.Start($"1.csv {Flags("east")}").Address;
        Assert.Equal(1, farm.Box.Run($"fit --workers {worker} -k 2 --json {Flags("west")}").Json.Number("cost"));
    }

    [Fact]
    public async Task A_worker_refuses_any_other_address_without_TLS()
    {
        // The file does not exist, so even a broken guard would fail before anything listens.
        var settings = new WorkerSettings([farm.Box["absent.csv"]], new(), Address.Parse("0.0.0.0:7001")!, null, null, 1, null)
        {
            Spell = message => message.ToString(),
            ReturnMemory = () => { },
        };
        Assert.Contains(
            "needs mutual TLS",
            (await Assert.ThrowsAsync<DataException>(() => WorkerHost.Run(settings, _ => { }, default))).Message
        );
        Assert.True(Address.Parse(":7001")!.IsLoopback);
    }
}
