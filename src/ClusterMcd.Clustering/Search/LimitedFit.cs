using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Limits;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Scoring;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Search;

/// <summary>A whole fit under limits: search on the rows or on a sample with its share of the limits, then descend on all rows.</summary>
internal static class LimitedFit
{
    /// <summary>
    /// A center that moves far shifts rows everywhere, so trials cost this many times more. A sample cannot rank close minima.
    /// </summary>
    private const double WholeSearch = 20;
    private const double SampleSearch = 2;

    public static FitOutcome Run(
        FitContext context,
        RowStore rows,
        Quota quota,
        double[] given,
        ClusteringOptions options,
        FitMonitor monitor
    )
    {
        var random = new SeededRandom((ulong)options.Seed);
        int size = Coreset.SizeFor(options.Clusters, options.Effort);
        int[] sample = Coreset.Pays(rows.Count, size) ? RowSample.Uniform(rows.Count, size, _ => true) : [];
        bool isSampled = sample.Any(row => rows.WeightOf(row) > 0);

        // The weights stay as they are, so that the sample's prices suit all rows.
        RowStore searched = isSampled ? rows.Select(sample, Array.ConvertAll(sample, rows.WeightOf)) : rows;
        double[] start = options.InitialCenters is null ? WithoutLimits(context, searched, given, options, monitor, random) : given;
        monitor.Estimating = isSampled;
        monitor.Scale = (double)rows.Count / searched.Count;
        context.Scanner = Scanner.Limited(isSampled ? quota.For(sample) : quota, null, isSampled ? SampleSearch : WholeSearch);
        var search = new CenterSearch(context, options, monitor, random);
        Solution best = search.Run(searched, start, rows.Count)[0];
        monitor.Estimating = false;

        LocalAssignment assignment = search.Assignment!;
        if (assignment.Cost > best.Cost || !assignment.Centers.Values.AsSpan().SequenceEqual(best.Centers))
            assignment.Restore(best);
        if (!isSampled)
            return McdFit.Finish(new(assignment, new(options.Mu)), search, monitor, options.Tolerance);

        Scanner whole = Scanner.Limited(quota, assignment.TerritoryPrices());
        assignment = whole.Assign(context, rows, best.Centers);

        // A sample can mislead, and a warm start must never be lost.
        LocalAssignment? warm = search.Start.Length > 0 ? whole.Assign(context, rows, search.Start) : null;
        if (warm?.Cost < assignment.Cost)
            assignment = warm;
        return McdFit.Finish(new(assignment, new Truncation(options.Mu, WorkLimit: 0)), search, monitor, options.Tolerance);
    }

    /// <summary>That search is far cheaper, and finds the natural clusters, which are often what the limits allow.</summary>
    private static double[] WithoutLimits(
        FitContext context,
        RowStore rows,
        double[] given,
        ClusteringOptions options,
        FitMonitor monitor,
        SeededRandom random
    )
    {
        RowStore distinct = DistinctRows.Merge(rows, options.Clusters).Rows;
        if (options.Effort == Effort.Fast || distinct.Count < options.Clusters)
            return given;
        ClusteringOptions free = options with { Effort = Effort.Default, Progress = null };
        return new CenterSearch(context, free, new(context, free, monitor.Deadline.Share(0.2)), random)
            .Run(distinct, given, distinct.Count)[0]
            .Centers;
    }
}
