using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Limits;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;

namespace ClusterMcd.Clustering;

/// <summary>Centers and an objective: all that is needed to label new rows. It is safe to share between threads.</summary>
public sealed class ClusterModel
{
    /// <summary>The label of a row beyond the outlier distance.</summary>
    public const int Outlier = -1;

    private readonly RowStore points;

    /// <summary>The prepared centers, one after the other.</summary>
    private readonly double[] flat;

    /// <summary>The squared length of each prepared center.</summary>
    private readonly double[] squares;

    /// <summary>Makes a model from known centers.</summary>
    public ClusterModel(
        IReadOnlyList<IReadOnlyList<double>> centers,
        Objective objective = Objective.KMeans,
        double? outlierDistance = null
    )
        : this(RowMatrix.FromRows(centers).Store, objective, outlierDistance, Space.Flat) { }

    internal ClusterModel(
        RowStore centers,
        Objective objective,
        double? outlierDistance,
        Space space = Space.Flat,
        double[]? prices = null
    )
    {
        Space = space;
        Prices = prices;
        ClusteringOptions.ValidateOutlierDistance(outlierDistance);
        Objective = objective;
        OutlierDistance = outlierDistance;
        Rules = ObjectiveRules.Of(objective, space);
        flat = Rules.Prepare(centers, "Center").AsArray();
        squares = new double[centers.Count];
        points = new DoubleRows(flat, flat.Length / centers.Count);
        Centers = new double[centers.Count][];
        for (int label = 0; label < Centers.Length; label++)
        {
            Centers[label] = centers[label].ToArray();
            squares[label] = Exact.Dot(points[label], points[label]);
        }
    }

    /// <summary>A copy of the centers. Labels index it.</summary>
    public double[][] Centers { get; }

    /// <summary>The objective, which decides what is near.</summary>
    public Objective Objective { get; }

    /// <summary>The distance beyond which a row is an outlier, if any.</summary>
    public double? OutlierDistance { get; }

    /// <inheritdoc cref="ClusteringOptions.Space"/>
    public Space Space { get; }

    /// <summary>
    /// For a fit with limits, what each center charges for a unit of load. A row then goes where weight · cost + price is least,
    /// which draws the fit's territories and enforces no limit. For rows with loads, give weight / load as their weights.
    /// A row is an outlier where that is cheaper still, at the cost of the outlier distance and no price.
    /// </summary>
    public IReadOnlyList<double>? Prices { get; }

    internal ObjectiveRules Rules { get; }

    /// <summary>The centers as the objective prepared them for the fit, such as unit vectors under cosine.</summary>
    internal RowStore Points => points;

    /// <summary>Makes a model from known centers, each a latitude and a longitude.</summary>
    public static ClusterModel OnSphere(
        IReadOnlyList<IReadOnlyList<double>> centers,
        Objective objective = Objective.KMeans,
        double? outlierDistance = null
    ) => new(RowMatrix.FromRows(centers).Store, objective, outlierDistance, Space.Sphere);

    /// <summary>The same centers with these <see cref="Prices"/>.</summary>
    public ClusterModel WithPrices(IReadOnlyList<double> prices)
    {
        ArgumentNullException.ThrowIfNull(prices);
        Require.Length(prices.Count, Centers.Length, nameof(prices));
        Require.Finite([.. prices], nameof(prices));
        return new(RowMatrix.FromRows(Centers).Store, Objective, OutlierDistance, Space, [.. prices]);
    }

    /// <summary>Each row's nearest center, allowing for any prices; the first one in a tie; or <see cref="Outlier"/>.</summary>
    public int[] Predict(RowMatrix rows) => Label(rows).Labels;

    /// <summary>The objective's value for these rows: a weighted sum, or for k-center the largest distance.</summary>
    public double Cost(RowMatrix rows) => Label(rows).Cost;

    /// <summary>
    /// Labels, sizes and cost from one pass. The result reads the rows again for anything else, so leave them as they are.
    /// </summary>
    /// <param name="rows">The rows.</param>
    /// <param name="threads">The most threads to use. The default is the number of processors.</param>
    public Labeling Label(RowMatrix rows, int? threads = null)
    {
        RowStore prepared = Prepare(rows);
        int threadCount = ClusteringOptions.CountThreads(threads);
        int[] labels = GC.AllocateUninitializedArray<int>(rows.Count);
        return new(this, rows, prepared, labels, Count(prepared, labels, threadCount), threadCount);
    }

    /// <summary>
    /// The distance from a row to each center: Manhattan for k-medians, 1 − cos for cosine, kilometers on the sphere, otherwise
    /// Euclidean.
    /// </summary>
    public double[] Distances(IReadOnlyList<double> row)
    {
        RowStore prepared = Prepare(new([.. row], row.Count));
        double[] distances = new double[points.Count];
        for (int label = 0; label < distances.Length; label++)
            distances[label] = Distance(prepared, 0, label);
        return distances;
    }

    /// <summary>Checks the rows' length, and returns them as the objective measures them.</summary>
    internal RowStore Prepare(RowMatrix rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require.Length(rows.Columns, Centers[0].Length, "A row");
        return Rules.Prepare(rows.Store, "Row");
    }

    internal double Distance(RowStore prepared, int row, int label) =>
        Rules.DistanceAt(prepared.Measure(Rules.Metric, row, points[label], squares[label]));

    /// <summary>Writes the label of each prepared row, and returns the cost and the clusters' sizes.</summary>
    internal LabelCounts Count(RowStore prepared, int[] labels, int threads)
    {
        var context = new FitContext(Rules, prepared, threads, OutlierDistance ?? double.PositiveInfinity);
        var centers = CenterSet.Wrap(context, flat);
        double cost = Prices is null
            ? Scanner.ForPass(context, prepared, centers.Count).Label(context, prepared, centers, labels)
            : PricedLabels.Label(context, prepared, centers, Prices, labels);
        if (context.HasOutliers)
            labels.AsSpan().Replace(points.Count, Outlier);
        return LabelCounts.Of(Rules.Report(cost), labels, points.Count);
    }
}
