using ClusterMcd.Clustering.Limits;
using ClusterMcd.Clustering.LowerBounds;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering;

/// <summary>Clusters rows by quadratically regularized codifferential descent.</summary>
public static class Clusterer
{
    private const int ManyCenterNumbers = 1 << 22;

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
        Deadline deadline = options.StartDeadline(cancellationToken);
        RowStore prepared = Prepare(rows, options, options.Clusters);
        return Prover.Run(prepared, options, FitPrepared(prepared, options, deadline), cancellationToken);
    }

    /// <summary>
    /// Compares values of k from that of the options on, and picks the one with the highest silhouette. Many rows are compared on
    /// their summary, and only the chosen k is finished on all of them.
    /// </summary>
    /// <param name="rows">The rows.</param>
    /// <param name="options">For the smallest k. Its time limit is shared among all.</param>
    /// <param name="mostClusters">The largest k. By default it is 12 beyond the fixed centers, and up to 128 if the evidence points there.</param>
    /// <param name="cancellationToken">Ends the range with the best fit so far.</param>
    /// <exception cref="ArgumentException">An option is invalid, or there are too few distinct rows even for the smallest k.</exception>
    public static KChoice ChooseK(
        RowMatrix rows,
        ClusteringOptions options,
        int? mostClusters = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        if (options.Limits is not null)
            throw new ArgumentException(
                "Limits suit only some numbers of clusters, and decide much of their shape. Give that number."
            );
        // The largest k needs the most memory. A time limit, or the number of rows, may end the range before it.
        int goal = KRange.FirstGoal(options, mostClusters);
        int reached = options.TimeLimit is null ? Math.Min(goal, rows.Count) : 0;
        RowStore prepared = Prepare(rows, options, Math.Max(options.Clusters, reached));
        RowStore? summary = Coreset.ForRange(prepared, options, goal, cancellationToken);
        ClusteringResult Finish(ClusteringOptions chosen) => FitPrepared(prepared, chosen, cancellationToken);
        KChoice choice = new KRange(summary ?? prepared, options, summary is null ? null : Finish, cancellationToken).Run(
            mostClusters
        );
        choice.Best = Prover.Run(prepared, options with { Clusters = choice.Best.Centers.Length }, choice.Best, cancellationToken);
        return choice;
    }

    internal static ClusteringResult FitPrepared(RowStore rows, ClusteringOptions options, CancellationToken cancellation) =>
        FitPrepared(rows, options, options.StartDeadline(cancellation));

    /// <summary>
    /// Prepares the rows as they are stored, and only then makes them dense, so that a model rounds them alike.
    /// </summary>
    private static RowStore Prepare(RowMatrix rows, ClusteringOptions options, int mostClusters)
    {
        RowStore prepared = FitSetup.Validate(options, rows.Columns, rows.HasWeights).Prepare(rows.Store, "Row");
        return FitSetup.Storage(prepared, options with { Clusters = mostClusters }).InPlaceIfSmall();
    }

    internal static ClusteringResult FitPrepared(RowStore rows, ClusteringOptions options, Deadline deadline)
    {
        (RowStore merged, int distinct) = DistinctRows.Merge(rows, options.Clusters);
        Quota? quota = options.Limits?.For(rows.Count, options.Clusters);

        // Limits count each row, and may split equal ones among several centers.
        merged = quota is null ? merged : rows;
        distinct = quota is null || distinct == 0 ? distinct : rows.Count;
        FitSetup.RequireDistinct(options, rows.Count, distinct, rows.Weights is not null);

        (FitContext context, double[] given) = FitSetup.Create(options, merged);
        Scanner last = quota is null ? Scanner.ForPass(context, merged) : Scanner.Limited(quota);
        double closing = last.ClosingWork(context.Work, rows.Count, options.Clusters);
        context.Deadline = deadline with { Reserve = () => context.Clock.TimeFor(closing) };
        var monitor = new FitMonitor(context, options, context.Deadline);
        int[] labels = GC.AllocateUninitializedArray<int>(rows.Count);
        FitOutcome outcome =
            quota is not null ? LimitedFit.Run(context, rows, quota, given, options, monitor)
            : options.Algorithm == Algorithm.Mcd ? McdFit.Run(context, merged, given, options, monitor, labels)
            : BaselineFit.Run(context, merged, given, options, monitor, labels);

        // The search leaves several copies of the centers behind. Unless large ones go now, the result's come on top of them.
        if (outcome.Centers.Length > ManyCenterNumbers)
            GC.Collect();
        return ResultOrder.Build(context, options, given, outcome, monitor, labels, (model, order) =>
            outcome.Label(model, order, rows, labels, options.ThreadCount)
        );
    }
}
