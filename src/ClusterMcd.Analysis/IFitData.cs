using ClusterMcd.Clustering;

namespace ClusterMcd.Analysis;

/// <summary>Prepared rows that can be fitted, here or on workers.</summary>
internal interface IFitData
{
    DataDescription Description { get; }

    /// <summary>Rows to score and to plot: all of them, or a weighted summary. On workers it exists after the first fit.</summary>
    RowMatrix Sample { get; }

    ClusteringResult Fit(ClusteringOptions options, CancellationToken cancellation);

    /// <summary>The cost and sizes of a model over all rows.</summary>
    LabelCounts Count(ClusterModel model, int threads);
}
