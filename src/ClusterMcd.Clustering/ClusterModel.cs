using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering;

/// <summary>Centers and an objective: all that is needed to label new rows. It is safe to share between threads.</summary>
public sealed class ClusterModel
{
    /// <summary>The label of a row beyond the outlier distance.</summary>
    public const int Outlier = -1;

    private readonly RowMatrix points;

    /// <summary>Makes a model from known centers.</summary>
    public ClusterModel(
        IReadOnlyList<IReadOnlyList<double>> centers,
        Objective objective = Objective.KMeans,
        double? outlierDistance = null
    )
        : this(RowMatrix.FromRows(centers), objective, outlierDistance) { }

    internal ClusterModel(RowMatrix centers, Objective objective, double? outlierDistance)
    {
        ClusteringOptions.ValidateOutlierDistance(outlierDistance);
        (Objective, OutlierDistance, Rules) = (objective, outlierDistance, ObjectiveRules.Of(objective));
        points = Rules.Prepare(centers, "Center");
        Centers = new double[centers.Count][];
        for (int label = 0; label < Centers.Length; label++)
            Centers[label] = centers[label].ToArray();
    }

    /// <summary>A copy of the centers. Labels index it.</summary>
    public double[][] Centers { get; }

    /// <summary>The objective, which decides what is near.</summary>
    public Objective Objective { get; }

    /// <summary>The distance beyond which a row is an outlier, if any.</summary>
    public double? OutlierDistance { get; }

    internal ObjectiveRules Rules { get; }

    /// <summary>Each row's nearest center, the first one in a tie, or <see cref="Outlier"/>.</summary>
    public int[] Predict(RowMatrix rows)
    {
        int[] labels = new int[rows.Count];
        Label(Prepare(rows), labels, Environment.ProcessorCount);
        return labels;
    }

    /// <summary>The objective's value for these rows: a weighted sum, or for k-center the largest distance.</summary>
    public double Cost(RowMatrix rows) => Label(Prepare(rows), new int[rows.Count], Environment.ProcessorCount);

    /// <summary>The distance from a row to each center: Manhattan for k-medians, 1 − cos for cosine, otherwise Euclidean.</summary>
    public double[] Distances(IReadOnlyList<double> row)
    {
        RowMatrix prepared = Prepare(new([.. row], row.Count));
        double[] distances = new double[points.Count];
        for (int label = 0; label < distances.Length; label++)
            distances[label] = Distance(prepared[0], label);
        return distances;
    }

    internal RowMatrix Prepare(RowMatrix rows)
    {
        Require.Length(rows.Columns, points.Columns, "A row");
        return Rules.Prepare(rows, "Row");
    }

    internal double Distance(ReadOnlySpan<double> prepared, int label) =>
        Rules.DistanceAt(Exact.Measure(Rules.Metric, prepared, points[label]));

    /// <summary>Labels prepared rows, and returns their cost.</summary>
    internal double Label(RowMatrix prepared, int[] labels, int threads)
    {
        var context = new FitContext(Rules, prepared, threads, OutlierDistance ?? double.PositiveInfinity);
        double cost = Labeler.Label(
            context,
            prepared,
            new(context, points.Values.AsSpan(0, points.Count * points.Columns)),
            labels
        );
        if (context.HasOutliers)
            labels.AsSpan().Replace(points.Count, Outlier);
        return Rules.Report(cost);
    }
}
