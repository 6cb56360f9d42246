using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>
/// Greedy k-means++ on all rows, then Lloyd's or Hartigan's steps, restarted. These are the same engine with fewer vertices
/// and unit steps, so they have the same kernels, bounds and threads.
/// </summary>
internal static class BaselineFit
{
    public static FitOutcome Run(
        FitContext context,
        Assigner assigner,
        double[] given,
        ClusteringOptions options,
        FitMonitor monitor,
        int[] labels
    )
    {
        var random = new SeededRandom((ulong)options.Seed);
        ISeeding seeding = assigner.Seeding(context, options.Clusters);
        var loop = new CenterDescent(monitor.Deadline, maxIterations: options.MaxIterations);
        double[] Seed() => seeding.Complete(given, options.Clusters, random, monitor.Deadline);
        LocalAssignment assignment = assigner.Assign(context, new(Seed()), labels);
        ClusteringProblem problem = options.Algorithm == Algorithm.Hartigan
            ? ClusteringProblem.Hartigan(assignment)
            : ClusteringProblem.Lloyd(assignment);

        Solution? best = null;
        DescentStatus? bestInterruption = null;
        for (int start = 1; ; start++)
        {
            DescentStatus? interruption = loop.Run(problem);
            if (best is null || assignment.Cost < best.Cost)
            {
                best = assignment.Save();
                bestInterruption = interruption;
            }

            monitor.Record(FitStage.Descent, best.Cost, (double)start / options.Starts);
            if (start == options.Starts || monitor.Deadline.Passed)
                break;
            assignment.Reset(Seed(), labels);
        }

        if (!assignment.Centers.Values.SequenceEqual(best.Centers))
            assignment.Reset(best.Centers, labels);
        var check = new CheckedProblem(assignment, new(Mu: 0));
        return FitOutcome.At(check, monitor.Deadline.Reason ?? bestInterruption ?? Judge(check));
    }

    /// <summary>
    /// Returns the status of the point at which a baseline stopped. These algorithms can stop at a tie that still offers descent,
    /// and a loop that may take no step shows whether they did.
    /// </summary>
    private static DescentStatus Judge(CheckedProblem check) =>
        new DescentLoop(new FixedStep()) { MaxIterations = 0 }.Run(check) switch
        {
            null => check.Verdict,
            DescentStatus.IterationLimit => DescentStatus.Stalled,
            DescentStatus fault => fault,
        };
}
