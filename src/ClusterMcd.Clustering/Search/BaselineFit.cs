using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>
/// Greedy k-means++ on all rows, then Lloyd's or Hartigan's steps, restarted. These are the same engine with fewer vertices
/// and unit steps, so they have the same kernels, bounds and threads.
/// </summary>
internal static class BaselineFit
{
    public static FitOutcome Run(
        FitContext context,
        RowMatrix rows,
        double[] given,
        ClusteringOptions options,
        FitMonitor monitor,
        int[] labels
    )
    {
        var random = new SeededRandom((ulong)options.Seed);
        var seeding = new Seeding(context, rows);
        var loop = new DescentLoop(new FixedStep())
        {
            Deadline = monitor.Deadline,
            MaxIterations = options.MaxIterations ?? int.MaxValue,
        };
        var assignment = new LocalAssignment(
            context,
            rows,
            seeding.Complete(given, options.Clusters, random, monitor.Deadline),
            labels
        );
        var problem = new ClusteringProblem(assignment, options.Algorithm == Algorithm.Hartigan ? 1 : 0, classic: true);

        (Solution Solution, DescentStatus Status)? best = null;
        for (int start = 1; ; start++)
        {
            DescentStatus status = loop.Run(problem);
            if (best is null || assignment.Cost < best.Value.Solution.Cost)
                best = (new([.. assignment.Centers.Values], assignment.Cost), status);
            monitor.Record(FitStage.Descent, best.Value.Solution.Cost, (double)start / options.Starts);
            if (start == options.Starts || monitor.Deadline.Passed)
                break;
            assignment.Reset(seeding.Complete(given, options.Clusters, random, monitor.Deadline), labels);
        }

        // These algorithms can stop at a tie that still offers descent. A loop that may take no step shows whether they did.
        if (!assignment.Centers.Values.SequenceEqual(best.Value.Solution.Centers))
            assignment.Reset(best.Value.Solution.Centers, labels);
        DescentStatus ended = monitor.Deadline.Reason ?? best.Value.Status;
        if (ended == DescentStatus.Unverified)
        {
            ended = new DescentLoop(new FixedStep()) { MaxIterations = 0 }.Run(new ClusteringProblem(assignment, 0));
            if (ended == DescentStatus.IterationLimit)
                ended = DescentStatus.Stalled;
        }

        return FitOutcome.At(problem, ended);
    }
}
