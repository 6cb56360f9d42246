using System.Diagnostics;
using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Tables;

namespace ClusterMcd.Benchmarks;

/// <summary>A Lloyd iteration with all pruning defeated: every row meets every center, and all sums are rebuilt in double precision.</summary>
internal static class FullPass
{
    private const int Passes = 11;

    /// <summary>The median of the passes from the first k rows, which the peers start from too.</summary>
    public static double Seconds(string path, int k)
    {
        using TableFile table = TableFile.Open(path, new());
        RowMatrix rows = LocalData.Load(table, new(new(), new([], [])), Objective.KMeans, _ => { }).Sample;
        var assignment = new LocalAssignment(
            new(ObjectiveRules.Of(Objective.KMeans), rows, Environment.ProcessorCount),
            rows,
            rows.Values.AsSpan(0, k * rows.Columns)
        );

        // The first round lets the runtime optimize the code.
        Run(assignment);
        Thread.Sleep(500);
        assignment.Reset(rows.Values.AsSpan(0, k * rows.Columns));
        return Run(assignment).Order().ElementAt(Passes / 2);
    }

    private static List<double> Run(LocalAssignment assignment)
    {
        var problem = new ClusteringProblem(assignment, 0, classic: true);
        List<double> seconds = [];
        for (int pass = 0; pass < Passes; pass++)
        {
            long started = Stopwatch.GetTimestamp();
            for (int label = 0; label < assignment.Centers.Count; label++)
            {
                (assignment.States[label].Radius, assignment.States[label].Updated) = (double.PositiveInfinity, true);
                assignment.Bags[label].Expiries.Clear();
            }

            problem.Truncate(0, 0, 0);
            problem.Move(0, 1);
            assignment.Refresh();
            seconds.Add(Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return seconds;
    }
}
