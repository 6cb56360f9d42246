using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

/// <summary>Each signal at each stage of a fit, on the group's first worker and on another.</summary>
public sealed class InterruptionTests
{
    private static readonly string[] Stages = ["Opening", "Reading", "Summarizing", "Descending", "Counting"];
    private static readonly double[][] Rows = Blobs(30_000, 3, 6, 40, out _);
    private static readonly double OnOneMachine = Clusterer.Fit(Rows, new() { Clusters = 6 }).Cost;

    /// <summary>The scenes run side by side, since one that waits for a paused worker does nothing else.</summary>
    private static Task Play(IEnumerable<Action> scenes) =>
        Task.WhenAll(scenes.Select(scene => Task.Factory.StartNew(scene, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

    [TheoryNeedsProgram("redis-server")]
    [InlineData("INT")]
    [InlineData("KILL")]
    [InlineData("STOP")]
    public Task With_a_replica_the_fit_ends_with_the_cost_of_one_machine(string signal) =>
        Play(Stages.Select(stage => (Action)(() =>
        {
            using var farm = new WorkerFarm();
            (string group, var victims) = StartPair(farm);

            // It has the higher port, so it serves only when the others are lost.
            farm.Start($"1.csv 2.csv {group}");
            Outcome outcome = Interrupt(farm, $"{group} -k 6", [.. victims.Select(victim => victim.Process)], stage, signal);
            Assert.Equal(("stationary", Rows.Length), (outcome.Json.Text("status"), outcome.Json.Get<int[]>("sizes").Sum()));
            Verify.Close(OnOneMachine, outcome.Json.Number("cost"));
        })));

    [NeedsProgram("redis-server")]
    public Task Without_one_it_names_the_worker() =>
        Play(Stages.Select((stage, index) => (Action)(() =>
        {
            using var farm = new WorkerFarm();
            (string group, var workers) = StartPair(farm);
            (Child victim, string address) = workers[index % 2];

            // So many values of k that the fit cannot end first.
            Interrupt(farm, $"{group} -k 6..2000", [victim], stage, ((string[])["STOP", "KILL", "INT"])[index % 3]).Failed(1, address);
            if (stage is "Descending" or "Counting")
                Assert.Contains("clustermcd-resume.csv", farm.Box.Files);
        })));

    private static (string Group, (Child Process, string Address)[] Workers) StartPair(WorkerFarm farm)
    {
        farm.Box.Write("1.csv", Rows[..14_000]);
        farm.Box.Write("2.csv", Rows[14_000..]);
        string group = $"--membership {farm.StartRedis()}";
        return (group, [farm.Start($"1.csv {group}"), farm.Start($"2.csv {group}")]);
    }

    private static Outcome Interrupt(WorkerFarm farm, string flags, Child[] victims, string stage, string signal)
    {
        Array.ForEach(victims, victim => victim.SignalAt(stage, signal));
        Outcome outcome = farm.Box.Run($"fit {flags} --json");
        Array.ForEach(victims, victim => victim.WaitFor(stage));
        return outcome;
    }
}
