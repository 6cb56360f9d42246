using System.Text.Json;
using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

/// <summary>Two workers hold both files, and one of them is killed during a fit.</summary>
public sealed class FailoverTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    public void Dispose() => farm.Dispose();

    [TheoryNeedsProgram("redis-server")]
    [InlineData("40")]
    [InlineData("40..41")]
    public void Replicas_share_the_work_and_take_over_in_a_descent(string k)
    {
        double[][] rows = Gaussian(new Random(1), 200_000, 8);
        string group = WriteShards(rows);
        (Child founder, string first) = farm.Start($"1.csv 2.csv {group}");
        Child other = farm.Start($"1.csv 2.csv {group}").Process;

        // One shapeless cloud takes hundreds of rounds.
        using Child fit = farm.Box.Start($"fit {group} -k {k} --effort fast --json");
        founder.WaitFor("Descending");
        other.WaitFor("Descending");
        founder.Kill();
        AssertTakenOver(fit.Wait(), first, rows);
        Assert.Equal(1, founder.Error.Split("Loaded").Length - 1);
    }

    [NeedsProgram("redis-server")]
    public void A_replica_takes_over_before_k_is_chosen_and_the_range_is_as_without_the_loss()
    {
        double[][] rows = Gaussian(new Random(1), 60_000, 8);
        string group = WriteShards(rows);
        (Child founder, string first) = farm.Start($"1.csv 2.csv {group}");
        farm.Start($"1.csv 2.csv {group}");
        string line = $"fit {group} -k 20..24 --effort fast --json";

        // A range starts with a summary, and only the chosen k needs the workers again.
        founder.SignalAt("Summarizing", "KILL");
        Outcome disturbed = farm.Box.Run(line);
        AssertTakenOver(disturbed, first, rows);
        JsonElement[] range = disturbed.Json.Get<JsonElement[]>("range");
        Assert.Equal([20, 21, 22, 23, 24], range.Select(entry => entry.Get<int>("k")));

        JsonElement undisturbed = farm.Box.Run(line).Json;
        Assert.Equal(undisturbed.Number("k"), disturbed.Json.Number("k"));
        Verify.Close(
            undisturbed.Get<JsonElement[]>("range").Select(entry => entry.Number("silhouette")),
            range.Select(entry => entry.Number("silhouette"))
        );
    }

    private static void AssertTakenOver(Outcome outcome, string lost, double[][] rows)
    {
        Assert.Contains($"{lost} stopped answering", outcome.Error);
        JsonElement json = outcome.Json;
        Assert.Equal(("stationary", rows.Length), (json.Text("status"), json.Get<int[]>("sizes").Sum()));
        Verify.Close(Cost(Objective.KMeans, rows, json.Get<double[][]>("centers")), json.Number("cost"));
    }

    /// <summary>Writes the rows to two files, starts a Redis server, and returns the flag that names it.</summary>
    private string WriteShards(double[][] rows)
    {
        farm.Box.Write("1.csv", rows[..(rows.Length / 2)]);
        farm.Box.Write("2.csv", rows[(rows.Length / 2)..]);
        return $"--membership {farm.StartRedis()}";
    }
}
