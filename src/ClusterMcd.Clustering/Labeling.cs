using ClusterMcd.Clustering.Scoring;

namespace ClusterMcd.Clustering;

/// <summary>Rows as a <see cref="ClusterModel"/> labels them.</summary>
public sealed class Labeling
{
    private readonly ClusterModel model;
    private readonly RowMatrix rows;
    private readonly RowStore prepared;
    private readonly LabelCounts counts;
    private readonly int threads;

    internal Labeling(ClusterModel model, RowMatrix rows, RowStore prepared, int[] labels, LabelCounts counts, int threads)
    {
        this.model = model;
        this.rows = rows;
        this.prepared = prepared;
        this.counts = counts;
        this.threads = threads;
        Labels = labels;
    }

    /// <summary>Each row's nearest center, the first one in a tie, or <see cref="ClusterModel.Outlier"/>.</summary>
    public int[] Labels { get; }

    /// <inheritdoc cref="ClusteringResult.Sizes"/>
    public long[] Sizes => counts.Sizes;

    /// <inheritdoc cref="ClusteringResult.Outliers"/>
    public long Outliers => counts.Outliers;

    /// <inheritdoc cref="ClusteringResult.Cost"/>
    public double Cost => counts.Cost;

    /// <summary>
    /// A row's distance to its nearest center, also for an outlier, as <see cref="ClusterModel.Distances"/> measures it.
    /// </summary>
    public double DistanceOf(int row)
    {
        int own = Labels[row];
        return own == ClusterModel.Outlier ? RunnerUp(row).Distance : model.Distance(prepared, row, own);
    }

    /// <summary>
    /// The nearest center other than a row's own, and the distance to it. Without one, the distance is infinite. Among
    /// ovals it is the next most probable.
    /// </summary>
    public (int Label, double Distance) RunnerUp(int row)
    {
        (int Label, double Distance) nearest = (ClusterModel.Outlier, double.PositiveInfinity);
        double lowest = double.PositiveInfinity;

        // A row that must be decoded is decoded once, and not for each center.
        RowStore one = prepared.IsInPlace ? prepared : prepared.Select([row], null).InPlaceIfSmall();
        int index = one == prepared ? row : 0;
        for (int label = 0; label < Sizes.Length; label++)
        {
            if (label == Labels[row])
                continue;
            double distance = model.Distance(one, index, label);
            double rank = model.Labeler.Rank(label, distance);
            if (rank < lowest)
            {
                nearest = (label, distance);
                lowest = rank;
            }
        }

        return nearest;
    }

    /// <summary>
    /// How sure a row's label is, from 0 to 1. For ovals it is the cluster's probability. Otherwise it is 1 − the distance to the
    /// row's cluster / that to the next, which is 0 on a border and 1 at a center. An outlier has 0.
    /// </summary>
    public double ConfidenceOf(int row)
    {
        if (Labels[row] == ClusterModel.Outlier)
            return 0;
        if (model.Labeler.Probability(prepared, row, Labels[row]) is { } probability)
            return probability;
        double own = DistanceOf(row);
        double next = RunnerUp(row).Distance;
        return own < next ? 1 - own / next : 0;
    }

    /// <summary>
    /// The weighted mean of each cluster's rows as they were given, and their total weight. Without weight, the mean is 0.
    /// </summary>
    public (double[][] Means, double[] Weights) Means() => rows.Store.Means(Labels, Sizes.Length);

    /// <summary>How well the labels separate the rows; under the cosine objective, their directions.</summary>
    public ClusterIndices Indices() => Separation.Of(prepared, Labels, Sizes.Length, threads);
}
