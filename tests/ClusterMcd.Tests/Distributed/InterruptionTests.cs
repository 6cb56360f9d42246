using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

/// <summary>Each signal at each stage of a fit, on the group's first worker and on another.</summary>
public sealed class InterruptionTests
{
    private static readonly string[] Stages = ["Opening", "Reading", "Summarizing", "Descending", "Counting"];
    private static readonly double[][] Rows = Blobs(30_000, 3, 6, 40, out _);
    private static readonly double[][] Cloud = Gaussian(new Random(1), 60_000, 8);
    private static readonly double OnOneMachine = Clusterer.Fit(Rows, new() { Clusters = 6 }).Cost;

    /// <summary>The scenes run side by side, since one that waits for a paused worker does nothing else.</summary>
    private static Task Play(IEnumerable<Action> scenes) =>
        Task.WhenAll(
            scenes.Select(scene => Task.Factory.StartNew(scene, default, TaskCreationOptions.LongRunning, TaskScheduler.Default))
        );

    [TheoryNeedsProgram("redis-server")]
    [InlineData("INT")]
    [InlineData("KILL")]
    [InlineData("STOP")]
    public Task With_a_replica_the_fit_ends_with_the_cost_of_one_machine(string signal) =>
        Play(Stages.Select(stage => (Action)(() =>
        {
            using var farm = new WorkerFarm();
            (string group, var victims) = StartPair(farm, Rows);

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
            (string group, var workers) = StartPair(farm, Cloud);
            (Child victim, string address) = workers[index % 2];

            // A cloud takes hundreds of steps, and a warm start is counted before them, so the fit cannot end first.
            farm.Box.Write("start.csv", Cloud[..1]);
            Interrupt(
                    farm,
                    $"{group} -k 60 --effort fast --init start.csv",
                    [victim],
                    stage,
                    ((string[])["STOP", "KILL", "INT"])[index % 3]
                )
                .Failed(1, address);
            if (stage is "Descending" or "Counting")
                Assert.Contains("clustermcd-resume.csv", farm.Box.Files);
        })));

    private static (string Group, (Child Process, string Address)[] Workers) StartPair(WorkerFarm farm, double[][] rows)
    {
        farm.Box.Write("1.csv", rows[..14_000]);
        farm.Box.Write("2.csv", rows[14_000..]);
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
