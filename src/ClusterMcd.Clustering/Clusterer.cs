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
        RowMatrix prepared = FitSetup.Validate(options, rows.Columns, rows.Weights is not null).Prepare(rows, "Row");
        (RowMatrix merged, int distinct) = DistinctRows.Merge(prepared, options.Clusters);
        FitSetup.RequireDistinct(options, rows.Count, distinct, rows.Weights is not null);

        (FitContext context, double[] given) = FitSetup.Create(options, merged);
        var monitor = new FitMonitor(context, options, deadline);
        int[] labels = GC.AllocateUninitializedArray<int>(rows.Count);
        FitOutcome outcome =
            options.Algorithm == Algorithm.Mcd
                ? McdFit.Run(context, merged, given, options, monitor, labels)
                : BaselineFit.Run(context, merged, given, options, monitor, labels);

        return ResultOrder.Build(context, options, given, outcome, monitor, labels, model =>
            LabelCounts.Of(model.Label(prepared, labels, options.ThreadCount), labels, options.Clusters)
        );
    }
}
