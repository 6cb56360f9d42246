using System.Diagnostics;
using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning.Tiles;
using ClusterMcd.Clustering.Storage;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Tables;

namespace ClusterMcd.Benchmarks;

/// <summary>
/// A Lloyd iteration with all pruning defeated: every row meets every center, and all sums are rebuilt in double precision.
/// </summary>
internal static class FullPass
{
    private const int Passes = 11;

    /// <summary>The median of the passes from the first k rows, which the peers start from too.</summary>
    public static double Seconds(string path, int k)
    {
        using ITable table = ITable.Open(path, new());
        RowStore rows = LocalData.Load(table, new(new(), new([], [])), Objective.KMeans, _ => { }).Sample.Store;
        double[] start = rows.Select([.. Enumerable.Range(0, k)], null).ToArray();
        var assignment = new TileAssignment(
            new(ObjectiveRules.Of(Objective.KMeans), rows, Environment.ProcessorCount),
            rows,
            start
        );

        // The first round lets the runtime optimize the code.
        Run(assignment);
        Thread.Sleep(500);
        assignment.Reset(start);
        return Run(assignment).Order().ElementAt(Passes / 2);
    }

    private static List<double> Run(TileAssignment assignment)
    {
        var lloyd = new ActiveVertex(assignment, StepPolicy.Classic);
        List<double> seconds = [];
        for (int pass = 0; pass < Passes; pass++)
        {
            long started = Stopwatch.GetTimestamp();
            for (int label = 0; label < assignment.Centers.Count; label++)
            {
                assignment.Bounds[label].Radius = double.PositiveInfinity;
                assignment.States[label].Updated = true;
                assignment.Bags[label].Expiries.Clear();
            }

            lloyd.Truncate();
            lloyd.Solve(0);
            lloyd.Move(0, 1);
            assignment.Refresh();
            seconds.Add(Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return seconds;
    }
}
