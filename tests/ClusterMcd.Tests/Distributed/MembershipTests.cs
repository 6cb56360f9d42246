using ClusterMcd.Distributed.Groups;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

public sealed class MembershipTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    private Sandbox Box => farm.Box;

    public void Dispose() => farm.Dispose();

    [NeedsProgram("redis-server")]
    public void A_group_remembers_the_rows_of_its_dead_until_they_are_served_or_forgotten()
    {
        Box.Write("1.csv", "x\n0\n2\n");
        Box.Write("2.csv", "x\n10\n14\n");
        string group = $"--membership {farm.StartRedis()}";
        Box.Run($"fit {group} -k 2").Failed(1, "no workers");
        (Child founder, string first) = farm.Start($"1.csv {group}");
        (Child other, string second) = farm.Start($"2.csv {group}");
        Assert.Equal(10, Box.Run($"fit {group} -k 2 --json").Json.Number("cost"));
        Box.Run($"fit --workers {first} -k 2").Failed(1, second, "left out");
        Box.Run($"worker 1.csv --listen {WorkerFarm.FreeAddress()} --join {first}").Failed(1, "Give --membership");

        // Even when all have died, the first to come back does not pass for the whole.
        founder.Kill();
        other.Kill();
        farm.Start($"1.csv {group}");
        Box.Run($"fit {group} -k 2").Failed(1, "2.csv", $"--forget {second}");
        Assert.Equal(2, Box.Run($"fit {group} -k 2 --json --forget {second}").Json.Number("rows"));
    }

    [NeedsProgram("redis-server")]
    public void The_connection_string_comes_from_the_environment_and_is_never_shown()
    {
        Box.Write("1.csv", B);
        string server = farm.StartRedis("--requirepass", "hunter2");
        Box.Variables["CLUSTERMCD_MEMBERSHIP"] = $"{server},password=hunter2";
        Child worker = farm.Start("1.csv").Process;
        Outcome[] outcomes =
        [
            Box.Run("fit -k 2 --json"),
            Box.Run($"fit -k 2 --json --membership redis://:hunter2@{server}"),
            Box.Run($"fit -k 2 --membership {server},password=hunter3"),
            Box.Run($"worker 1.csv --listen {WorkerFarm.FreeAddress()} --membership {server},password=hunter3"),
            Box.Run($"fit -k 2 --membership {server},hunter2=password"),
        ];
        Assert.Equal([0, 0, 1, 1, 2], outcomes.Select(outcome => outcome.Code));
        Assert.All(outcomes.Select(outcome => outcome.Output + outcome.Error).Append(worker.Error), text =>
            Assert.False(text.Contains("hunter") || text.Contains(server), text)
        );
        Assert.Equal(1, Box.Run("fit 1.csv -k 2 --json").Json.Number("cost"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("password=x")]
    [InlineData("http://127.0.0.1:1")]
    [InlineData("redis://127.0.0.1:1/first")]
    public void What_is_no_connection_string_is_refused(string text) => Assert.Null(RedisServer.Parse(text));
}
