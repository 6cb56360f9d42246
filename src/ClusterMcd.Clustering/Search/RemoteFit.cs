using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Rows that are held elsewhere, of which only a summary and sums come here.</summary>
internal interface IRemoteRows
{
    long Count { get; }

    int Columns { get; }

    bool HasWeights { get; }

    /// <summary>A weighted sample of about this size, prepared for the objective.</summary>
    RowStore Summarize(int k, int size, SeededRandom random);

    /// <summary>The assignment throws <see cref="AssignmentLostException"/> if some of the rows move to another place.</summary>
    Assignment Assign(FitContext context, double[] centers, double? outlierDistance);

    LabelCounts Label(double[] centers, double? outlierDistance);

    /// <summary>Told where the best centers are kept from now on, so that losing the rows does not lose them.</summary>
    void Keep(double[] centers);
}

/// <summary>The rows are still there, but no longer assigned.</summary>
internal sealed class AssignmentLostException : Exception;

/// <summary>A whole fit of remote rows: search on their summary here, then descend on all of them through the same loop.</summary>
internal static class RemoteFit
{
    /// <summary>Also returns the summary, which stands in for the rows in indices and plots.</summary>
    public static (ClusteringResult Result, RowMatrix Coreset) Run(
        IRemoteRows rows,
        ClusteringOptions options,
        CancellationToken cancellation
    )
    {
        Deadline deadline = options.StartDeadline(cancellation);
        FitSetup.Validate(options, rows.Columns, rows.HasWeights);
        var random = new SeededRandom((ulong)options.Seed);
        int k = options.Clusters;
        RowStore drawn = rows.Summarize(k, Coreset.SizeFor(k, options.Effort), random);
        (RowStore summary, int distinct) = DistinctRows.Merge(drawn.InPlaceIfSmall(), k);
        FitSetup.RequireDistinct(options, rows.Count, distinct, rows.HasWeights);

        (FitContext context, double[] given) = FitSetup.Create(options, summary);
        var monitor = new FitMonitor(context, options, deadline) { Estimating = true };
        var search = new CenterSearch(context, options, monitor, random);
        double[] centers = search.Run(summary, given, rows.Count)[0].Centers;
        rows.Keep(centers);

        // A summary can mislead, and a warm start must never be lost.
        LabelCounts Label(double[] values) => rows.Label(values, options.OutlierDistance);
        if (options.InitialCenters is not null && Label(search.Start).Cost < Label(centers).Cost)
            centers = search.Start;
        rows.Keep(centers);

        monitor.Estimating = false;
        FitOutcome? outcome = null;
        while (outcome is null)
        {
            Assignment assignment = rows.Assign(context, centers, options.OutlierDistance);
            rows.Keep(assignment.Centers.Values);
            try
            {
                outcome = McdFit.Finish(new(assignment, new(options.Mu)), search, monitor, options.Tolerance);
            }
            catch (AssignmentLostException)
            {
                centers = assignment.Centers.Values;
            }
        }

        ClusteringResult result = ResultOrder.Build(context, options, given, outcome, monitor, [], (model, _) =>
            Label([.. model.Centers.SelectMany(center => center)])
        );
        return (result, new(summary));
    }
}
