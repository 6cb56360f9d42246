using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Free;

/// <summary>Fits the small round clusters that free shapes are made of.</summary>
internal static class PartFit
{
    /// <summary>With an outlier distance, a part with less than this share of the mean part's rows is noise.</summary>
    private const double NoiseShare = 1.0 / 3;

    /// <summary>More rows to a part change no shape, and would take ever more passes to come to rest.</summary>
    private const int RowsPerPart = 128;

    /// <summary>Fits enough parts for the options' number of clusters.</summary>
    public static ClusteringResult Fit(LocalRows source, ClusteringOptions options, Deadline deadline)
    {
        // A search would lower the parts' cost by a few percent, which changes nothing about the shapes.
        ClusteringOptions ofParts = options with
        {
            Shape = Shape.Round,
            Clusters = LinkedSample.PartsFor(source.Rows, options.Clusters),
            Effort = options.Effort == Effort.Thorough ? Effort.Default : Effort.Fast,
        };
        RowStore? sample = options.Effort == Effort.Thorough ? null : DrawSample(source.Rows, ofParts.Clusters);
        LocalRows fitted = sample is null ? source : new(sample, source.Rule);
        ClusteringResult parts = options.OutlierDistance is null
            ? FitDriver.FitUntil(fitted, ofParts, deadline)
            : FitWithoutNoise(fitted, ofParts, options.Clusters, deadline);
        return sample is null ? parts : OnAllRows(parts, source.Rows, options.ThreadCount);
    }

    /// <summary>
    /// Returns a uniform sample that weighs about as much as all rows, or null if it saves little or lacks distinct rows.
    /// </summary>
    private static RowStore? DrawSample(RowStore rows, int parts)
    {
        int count = rows.WeightedIds().Length;
        int size = RowsPerPart * parts;
        if (!SampleRequest.Pays(count, size))
            return null;
        int[] ids = RowSample.Uniform(rows.Count, size, row => rows.WeightOf(row) > 0);
        RowStore sample = rows.Select(ids, Array.ConvertAll(ids, row => rows.WeightOf(row) * count / size));
        return DistinctRows.Merge(sample, parts).Distinct >= parts ? sample : null;
    }

    /// <summary>
    /// Fits the parts twice. The first fit also covers the noise with parts, which hold few rows. The second goes on without them.
    /// </summary>
    private static ClusteringResult FitWithoutNoise(LocalRows source, ClusteringOptions options, int k, Deadline deadline)
    {
        ClusteringResult all = FitDriver.FitUntil(source, options with { Tolerance = 1e-3, Progress = null }, deadline.Share(0.5));
        double least = NoiseShare * all.Sizes.Average();
        int kept = Math.Max(k, all.Sizes.Count(size => size >= least));
        ClusteringOptions again = options with
        {
            Clusters = kept,
            Effort = Effort.Fast,
            InitialCenters = all.Centers[..kept],
            OrderedInitialCenters = 0,
        };
        return FitDriver.FitUntil(source, again, deadline);
    }

    /// <summary>Labels all rows by the parts of a sample. What is stationary for the sample is not so for them.</summary>
    private static ClusteringResult OnAllRows(ClusteringResult ofSample, RowStore rows, int threads)
    {
        int[] labels = new int[rows.Count];
        LabelCounts counts = ofSample.Model.Count(rows, labels, threads);
        IEnumerable<FitStep> estimates = ofSample.Trace.Select(step => new FitStep(step.Stage, step.Cost, isEstimate: true));
        return new(ofSample.Model, labels, counts.Sizes, [.. estimates, new(FitStage.LastDescent, counts.Cost, isEstimate: false)])
        {
            Iterations = ofSample.Iterations,
            Outliers = counts.Outliers,
            Cost = counts.Cost,
            Status = ofSample.Status == DescentStatus.Stationary ? DescentStatus.Unverified : ofSample.Status,
            Stationarity = double.NaN,
        };
    }
}
