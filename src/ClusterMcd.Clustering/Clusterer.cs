using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering;

/// <summary>Clusters rows by quadratically regularized codifferential descent.</summary>
public static class Clusterer
{
    /// <summary>Finds centers for rows of equal length.</summary>
    /// <inheritdoc cref="Fit(RowMatrix, ClusteringOptions, CancellationToken)"/>
    public static ClusteringResult Fit(IReadOnlyList<IReadOnlyList<double>> rows, ClusteringOptions options) =>
        Fit(RowMatrix.FromRows(rows), options);

    /// <summary>Finds centers for the rows. Canceling does not throw: it returns the best centers so far.</summary>
    /// <exception cref="ArgumentException">An option is invalid, or there are fewer distinct rows than clusters.</exception>
    public static ClusteringResult Fit(RowMatrix rows, ClusteringOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        Deadline deadline = Deadline.Start(options.TimeLimit, cancellationToken);
        RowStore prepared = FitSetup.Validate(options, rows.Columns, rows.HasWeights).Prepare(rows.Store, "Row").InPlaceIfSmall();
        (RowStore merged, int distinct) = DistinctRows.Merge(prepared, options.Clusters);
        FitSetup.RequireDistinct(options, rows.Count, distinct, rows.HasWeights);

        (FitContext context, double[] given) = FitSetup.Create(options, merged);
        double closing = Layout.ForPass(context, merged).ClosingWork(context.Work, rows.Count, options.Clusters);
        context.Deadline = deadline with { Reserve = () => context.Clock.TimeFor(closing) };
        var monitor = new FitMonitor(context, options, context.Deadline);
        int[] labels = GC.AllocateUninitializedArray<int>(rows.Count);
        FitOutcome outcome =
            options.Algorithm == Algorithm.Mcd
                ? McdFit.Run(context, merged, given, options, monitor, labels)
                : BaselineFit.Run(context, merged, given, options, monitor, labels);

        return ResultOrder.Build(context, options, given, outcome, monitor, labels, (model, order) =>
            outcome.Label(model, order, prepared, labels, options.ThreadCount)
        );
    }

    /// <summary>Fits each k from that of the options up to a largest one, and picks the fit with the highest silhouette.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="options">For the smallest k. Its time limit is shared among all.</param>
    /// <param name="mostClusters">The largest k.</param>
    /// <param name="tried">Called after each k, on the calling thread.</param>
    /// <param name="cancellationToken">Ends the range with the best fit so far.</param>
    /// <exception cref="ArgumentException">An option is invalid, or there are too few distinct rows even for the smallest k.</exception>
    public static KChoice ChooseK(
        RowMatrix rows,
        ClusteringOptions options,
        int mostClusters,
        Action<KCandidate>? tried = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        var range = new KRange(options, mostClusters, each => (Fit(rows, each, cancellationToken), rows));
        return range.Run(tried, cancellationToken);
    }
}
