using System.Diagnostics;
using ClusterMcd.Clustering.Scoring;

namespace ClusterMcd.Clustering.Search;

/// <summary>Fits a range of k. Each starts from the centers of the one before, plus one, so the cost cannot rise.</summary>
/// <param name="options">For the first k.</param>
/// <param name="high">The last k.</param>
/// <param name="fit">Runs one fit, and returns it with the rows to score it on: all of them, or their summary.</param>
internal sealed class KRange(ClusteringOptions options, int high, Func<ClusteringOptions, (ClusteringResult, RowMatrix)> fit)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly List<KCandidate> candidates = [];
    private ClusteringResult? best;
    private double bestSilhouette = double.NegativeInfinity;

    private TimeSpan? TimeLeft => options.TimeLimit - Stopwatch.GetElapsedTime(started);

    public KChoice Run(Action<KCandidate>? tried, CancellationToken cancellation)
    {
        int low = options.Clusters;
        Require.That(high >= low && high <= ClusteringOptions.MaxClusters, "The largest k", high, $"from {low} to 65536");
        RangeEnd end = TryAll(tried, cancellation);
        return new(best!, candidates, end);
    }

    private RangeEnd TryAll(Action<KCandidate>? tried, CancellationToken cancellation)
    {
        double[][]? previous = null;
        for (int k = options.Clusters; k <= high; k++)
        {
            if (best is not null && cancellation.IsCancellationRequested)
                return RangeEnd.Canceled;
            if (best is not null && TimeLeft <= TimeSpan.Zero)
                return RangeEnd.TimeLimit;
            try
            {
                previous = Try(OptionsFor(k, previous));
            }
            catch (TooFewRowsException) when (best is not null)
            {
                return RangeEnd.TooFewRows;
            }

            tried?.Invoke(candidates[^1]);
        }

        return RangeEnd.Complete;
    }

    private double[][] Try(ClusteringOptions current)
    {
        (ClusteringResult result, RowMatrix rows) = fit(current);
        int[] labels = result.Labels.Length == rows.Count ? result.Labels : result.Predict(rows);
        ClusterIndices indices = Separation.Of(result.Model.Prepare(rows), labels, current.Clusters, options.ThreadCount);
        candidates.Add(new(result, indices));
        if (best is null || indices.Silhouette > bestSilhouette)
        {
            best = result;
            bestSilhouette = double.IsNaN(indices.Silhouette) ? double.NegativeInfinity : indices.Silhouette;
        }

        return result.Centers;
    }

    private ClusteringOptions OptionsFor(int k, double[][]? previous)
    {
        double done = k - options.Clusters;
        double count = high - options.Clusters + 1;
        TimeSpan? left = TimeLeft;
        Action<FitProgress>? report = options.Progress;
        return options with
        {
            Clusters = k,
            TimeLimit = left < TimeSpan.Zero && options.TimeLimit >= TimeSpan.Zero ? TimeSpan.Zero : left / (count - done),
            Progress = report is null ? null : at => report(new(at.Step, (done + at.Fraction) / count)),
            InitialCenters = previous?[options.FixedCount..] ?? options.InitialCenters,
            OrderedInitialCenters = options.InitialCenters?.Count ?? 0,
        };
    }
}
