using System.Text.Json;
using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

public sealed class WorkerLossTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    public void Dispose() => farm.Dispose();

    [Fact]
    public void A_killed_worker_is_named_and_the_fit_resumes()
    {
        // One shapeless cloud takes hundreds of rounds, so the fit cannot end before the worker is killed.
        double[][] rows = Gaussian(new Random(1), 120_000, 8);
        farm.Box.Write("1.csv", rows[..50_000]);
        farm.Box.Write("2.csv", rows[50_000..]);
        string first = farm.Start("1.csv").Address;
        (Child victim, string second) = farm.Start($"2.csv --join {first}");

        victim.SignalAt("Descending", "KILL");
        using Child fit = farm.Box.Start($"fit --workers {first},{second} -k 40 --effort fast --json --model model.json");
        fit.Wait().Failed(1, $"worker {second} stopped answering", "--init clustermcd-resume.csv");
        Assert.Equal(["1.csv", "2.csv", "clustermcd-resume.csv"], farm.Box.Files);

        // The rest of the group must not pass for the whole.
        farm.Box.Run($"fit --workers {first} -k 40").Failed(1, second);

        string replacement = farm.Start($"2.csv --join {first}").Address;
        JsonElement resumed = farm
            .Box.Run($"fit --workers {first},{replacement} --init clustermcd-resume.csv --effort fast --json")
            .Json;
        double[][] saved =
        [
            .. farm
                .Box.Lines("clustermcd-resume.csv")
                .Skip(1)
                .Select(line => line.Split(',').Select(Repository.Number).ToArray()),
        ];
        Assert.Equal(("stationary", saved.Length, 120_000), (resumed.Text("status"), resumed.Number("k"), resumed.Number("rows")));
        Assert.True(resumed.Number("cost") <= new ClusterModel(saved).Cost(RowMatrix.FromRows(rows)));
    }

    [Fact]
    public void A_lost_worker_ends_a_long_range_of_k_and_is_named()
    {
        farm.Box.Write("1.csv", Gaussian(new Random(1), 90_000, 8));
        (Child worker, string address) = farm.Start("1.csv");

        // After the summary, the range runs on the coordinator alone, and would outlast the test if the loss did not end it.
        using Child fit = farm.Box.Start($"fit --workers {address} -k 40..100 --effort thorough");
        worker.WaitFor("Summarizing");
        Thread.Sleep(TimeSpan.FromSeconds(2));
        worker.Kill();
        fit.Wait().Failed(1, $"worker {address} stopped answering");
    }

    [Fact]
    public void Joining_a_silent_worker_names_it_and_the_remedy()
    {
        farm.Box.Write("1.csv", B);
        (Child stopped, string address) = farm.Start("1.csv");
        stopped.Kill();
        farm.Box.Run($"worker 1.csv --listen {WorkerFarm.FreeAddress()} --join {address}").Failed(1, address, "without --join");
    }

    [Fact]
    public void A_group_that_lost_its_first_worker_can_be_started_again()
    {
        farm.Box.Write("1.csv", B[..2]);
        farm.Box.Write("2.csv", B[2..]);
        (Child founder, string first) = farm.Start("1.csv");
        (Child survivor, string second) = farm.Start($"2.csv --join {first}");
        founder.Kill();
        farm.Box.Run($"worker 1.csv --listen {first} --join {second}").Failed(1, "without --join");

        // The survivor still answers, and reminds the first worker of its group.
        farm.Box.Run($"fit --workers {second} -k 2").Failed(1, first, "left out");
        farm.Start("1.csv", first);
        Assert.Equal(1, farm.Box.Run($"fit --workers {first},{second} -k 2 --json").Json.Number("cost"));
        farm.Box.Run($"fit --workers {first} -k 2").Failed(1, second, "left out");

        survivor.Kill();
        farm.Start($"2.csv --join {first}", second);
        Assert.Equal(1, farm.Box.Run($"fit --workers {first},{second} -k 2 --json").Json.Number("cost"));
    }

    [TheoryNeedsProgram("kill")]
    [InlineData("INT", 0)]
    [InlineData("INT", 1)]
    [InlineData("STOP", 1)]
    public void A_worker_that_goes_away_in_a_descent_is_named(string signal, int victim)
    {
        double[][] rows = Gaussian(new Random(1), 60_000, 8);
        farm.Box.Write("1.csv", rows[..25_000]);
        farm.Box.Write("2.csv", rows[25_000..]);
        var first = farm.Start("1.csv");
        (Child Process, string Address)[] workers = [first, farm.Start($"2.csv --join {first.Address}")];
        using Child fit = farm.Box.Start($"fit --workers {first.Address},{workers[1].Address} -k 40 --effort fast");
        (Child process, string address) = workers[victim];
        process.WaitFor("Descending");
        process.Signal(signal);
        fit.Wait().Failed(1, $"worker {address} stopped answering", "--init");
        if (signal != "STOP")
        {
            Assert.Equal(130, process.Wait().Code);
            return;
        }

        // A new worker can join only once the paused one has been declared dead.
        farm.Start($"2.csv --join {first.Address}");
        process.Signal("CONT");
        process.Wait().Failed(1, address, "lost its place in the group");
    }
}
