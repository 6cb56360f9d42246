using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Where a fit ended: the centers one after the other, and what was checked there.</summary>
internal sealed record FitOutcome(double[] Centers, long[] Sizes, DescentStatus Status, double Stationarity)
{
    /// <summary>The weights stand in for the sizes, which they equal unless the caller gave weights.</summary>
    public static FitOutcome At(CheckedProblem problem, DescentStatus status)
    {
        long[] sizes = new long[problem.Assignment.Centers.Count];
        for (int label = 0; label < sizes.Length; label++)
            sizes[label] = (long)Math.Min(1e10, problem.Assignment.Clusters[label].Weight);
        return new([.. problem.Assignment.Centers.Values], sizes, status, problem.Stationarity());
    }
}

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
        int size = Summary.SizeFor(options.Clusters, options.Effort);
        RowStore summary = Summary.Draw(context, rows, options.Clusters, size, labels, random, monitor.Deadline);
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
            if (options.InitialCenters is not null && search.Interruption != DescentStatus.IterationLimit)
                finalists.Add(search.Start);
            if (finalists.Count > 1)
                centers = Best(context, rows, finalists, monitor.Deadline.Share(1 - search.Reserve / 2), labels);
        }

        var truncation = new Truncation(options.Mu);
        if (summarized)
            truncation = truncation with { WorkLimit = context.Objective.Policy.BoundaryWorkAfterSummary(context.Work, rows.Count) };
        LocalAssignment assignment = Layout.For(rows, options.Clusters).Assign(context, rows, centers, labels);
        return Finish(new(assignment, truncation), search, monitor);
    }

    /// <summary>The last descent, which is the same for rows here and rows on workers.</summary>
    public static FitOutcome Finish(CheckedProblem problem, CenterSearch search, FitMonitor monitor)
    {
        DescentStatus status =
            search.Interruption == DescentStatus.IterationLimit
                ? DescentStatus.IterationLimit
                : monitor.Descend(problem, FitStage.LastDescent, 0.9) ?? problem.Verdict;
        return FitOutcome.At(problem, search.Interruption ?? status);
    }

    private static double[] Best(FitContext context, RowStore rows, List<double[]> finalists, Deadline deadline, int[] labels)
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
            searcher.Descend();
            if (best is null || searcher.Assignment.Cost < best.Cost)
                best = searcher.Current;
        }

        return best!.Centers;
    }
}
