using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>A whole fit: search on the rows or on their summary, then descend on all rows to a checked stationary point.</summary>
internal static class McdFit
{
    private const int Finalists = 8;

    public static FitOutcome Run(
        FitContext context,
        RowStore rows,
        double[] given,
        ClusteringOptions options,
        FitMonitor monitor,
        int[] labels
    )
    {
        var random = new SeededRandom((ulong)options.Seed);
        int size = Coreset.SizeFor(options.Clusters, options.Effort);
        RowStore summary = Scanner.For(context, rows, options.Clusters).SearchesSummary
            ? Coreset.Draw(context, rows, options.Clusters, size, labels, random, monitor.Deadline)
            : rows;
        bool summarized = summary != rows;
        monitor.Estimating = summarized;

        var search = new CenterSearch(context, options, monitor, random);
        IReadOnlyList<Solution> found = search.Run(summary, given, rows.Count);
        double[] centers = found[0].Centers;
        monitor.Estimating = false;
        if (summarized)
        {
            // A summary can mislead, so all rows choose among its best minima. A warm start competes too, and is never lost.
            List<double[]> finalists = [];
            for (int i = 0; i < Math.Min(found.Count, Finalists); i++)
                finalists.Add(found[i].Centers);
            if (options.InitialCenters is not null)
                finalists.Add(search.Start);
            bool hasStepsLeft = search.Interruption != DescentStatus.IterationLimit;
            if (finalists.Count > 1)
                centers = Best(context, rows, finalists, hasStepsLeft, monitor.Deadline.Share(1 - search.Reserve / 2), labels);
        }

        var truncation = new Truncation(options.Mu);
        if (summarized)
            truncation = truncation with { WorkLimit = context.Objective.Policy.BoundaryWorkAfterSample(context.Work, rows.Count) };
        LocalAssignment assignment =
            !summarized && search.Assignment!.Centers.Values.AsSpan().SequenceEqual(centers)
                ? search.Assignment
                : Scanner.For(context, rows, options.Clusters).Assign(context, rows, centers, labels);
        return Finish(new(assignment, truncation), search, monitor, options.Tolerance);
    }

    /// <summary>The last descent, which is the same for rows here and rows on workers.</summary>
    public static FitOutcome Finish(CheckedProblem problem, CenterSearch search, FitMonitor monitor, double tolerance)
    {
        if (search.Interruption == DescentStatus.IterationLimit)
            return FitOutcome.At(problem, DescentStatus.IterationLimit);
        var watch = new GainWatch(problem.Assignment, tolerance);

        // A step that the deadline cut short is no whole round.
        bool GoesOn() => monitor.Deadline.Passed || watch.GoesOn();
        DescentStatus? interruption = monitor.Descend(problem, FitStage.LastDescent, 0.9, GoesOn);
        DescentStatus ended = watch.IsReached ? DescentStatus.Tolerance : interruption ?? problem.Verdict;
        return FitOutcome.At(problem, search.Interruption ?? ended);
    }

    /// <summary>The finalist that costs least on all rows, each after a descent if steps are left.</summary>
    private static double[] Best(
        FitContext context,
        RowStore rows,
        List<double[]> finalists,
        bool hasStepsLeft,
        Deadline deadline,
        int[] labels
    )
    {
        Searcher searcher = new(context, rows, finalists[0], 0, deadline);
        Solution? best = null;
        foreach (double[] centers in finalists)
        {
            // Out of time, only the last one still gets its pass: it may be the warm start.
            if (best is not null && deadline.Passed && centers != finalists[^1])
                continue;
            if (best is not null)
                searcher.Assignment.Reset(centers, labels);
            if (hasStepsLeft)
                searcher.Descend();
            if (best is null || searcher.Assignment.Cost < best.Cost)
                best = searcher.Current;
        }

        return best!.Centers;
    }
}
