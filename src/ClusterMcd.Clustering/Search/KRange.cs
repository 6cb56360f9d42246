using System.Diagnostics;
using ClusterMcd.Clustering.Scoring;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Compares a range of k. Each starts from the centers of the one before, plus one, so the cost cannot rise.</summary>
/// <param name="rows">All rows or their summary, prepared for the objective.</param>
/// <param name="options">For the first k.</param>
/// <param name="finish">Fits all rows, if these are a summary.</param>
/// <param name="cancellation">Ends the range with the best fit so far.</param>
internal sealed class KRange(
    RowStore rows,
    ClusteringOptions options,
    Func<ClusteringOptions, ClusteringResult>? finish,
    CancellationToken cancellation
)
{
    private const int UsualFreeCenters = 12;
    private const int MostFreeCenters = 128;

    /// <summary>With fewer distinct rows to a cluster, the silhouette rises on any data.</summary>
    private const int LeastRowsPerCluster = 8;

    /// <summary>A smaller change in the silhouette is no evidence.</summary>
    private const double Notable = 0.02;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly List<KCandidate> candidates = [];
    private (KCandidate Candidate, ClusteringResult Result)? best;
    private double[][]? previous;
    private double shown;

    /// <summary>The comparison's share of the time and of the progress.</summary>
    private double Share => finish is null ? 0.95 : 0.5;

    private TimeSpan? TimeLeft => options.TimeLimit * Share - Stopwatch.GetElapsedTime(started);

    private Deadline Deadline => new(started, options.TimeLimit * Share, cancellation);

    private bool IsStopped => Deadline.Passed;

    /// <summary>The last k that is tried whatever the evidence.</summary>
    public static int FirstGoal(ClusteringOptions options, int? high)
    {
        int goal = high ?? Math.Min(ClusteringOptions.MaxClusters, Math.Max(options.Clusters, options.FixedCount + UsualFreeCenters));
        Require.That(
            goal >= options.Clusters && goal <= ClusteringOptions.MaxClusters,
            "The largest k",
            goal,
            $"from {options.Clusters} to 65536"
        );
        return goal;
    }

    public KChoice Run(int? high)
    {
        RangeEnd end = TryUpTo(FirstGoal(options, high));
        while (high is null && end == RangeEnd.Complete && NextGoal() is { } goal)
            end = TryUpTo(goal);

        (KCandidate chosen, ClusteringResult result) = best!.Value;
        Structure? structure = IsStopped ? null : Evidence.Judge(rows, chosen, options, Deadline);
        int[] alternatives = structure == Structure.None ? [] : Evidence.Alternatives(candidates, chosen);
        if (finish is not null)
        {
            TimeSpan? left = options.TimeLimit - Stopwatch.GetElapsedTime(started);
            result = finish(OptionsFor(chosen.K, result.Centers, left, Share, 1));
            candidates[candidates.IndexOf(chosen)] = new(result, chosen.Indices, isEstimate: false);
        }

        return new(result, candidates, end)
        {
            Structure = cancellation.IsCancellationRequested ? null : structure,
            Alternatives = alternatives,
        };
    }

    private static double Score(KCandidate candidate) =>
        double.IsNaN(candidate.Indices.Silhouette) ? -1 : candidate.Indices.Silhouette;

    private RangeEnd TryUpTo(int goal)
    {
        for (int k = options.Clusters + candidates.Count; k <= goal; k++)
        {
            if (best is not null && IsStopped)
                return cancellation.IsCancellationRequested ? RangeEnd.Canceled : RangeEnd.TimeLimit;
            try
            {
                int left = goal - k + 1;
                (KCandidate candidate, ClusteringResult result) = Try(
                    OptionsFor(k, previous, TimeLeft / left, shown, shown += (Share - shown) / (left + 2))
                );
                candidates.Add(candidate);
                previous = result.Centers;
                if (best is null || Score(candidate) > Score(best.Value.Candidate) + 1e-12)
                    best = (candidate, result);
            }
            catch (TooFewRowsException) when (best is not null)
            {
                return RangeEnd.TooFewRows;
            }
        }

        return RangeEnd.Complete;
    }

    /// <summary>
    /// The evidence points on while the best k is near the end, or a quick fit far ahead comes close to it. Chance counts for
    /// neither.
    /// </summary>
    private int? NextGoal()
    {
        int most =
            options.FixedCount + Math.Min(MostFreeCenters, DistinctRows.Merge(rows, rows.Count).Distinct / LeastRowsPerCluster);
        KCandidate last = candidates[^1];
        KCandidate leader = best!.Value.Candidate;
        int beyondLeader = Math.Min(most, leader.K + 2 + (leader.K - options.FixedCount) / 8);
        if (beyondLeader > last.K && Evidence.Judge(rows, leader, options, Deadline) > Structure.None)
            return beyondLeader;

        for (int k = Ahead(last.K); k <= most && !IsStopped; k = Ahead(k))
        {
            ClusteringOptions quick = OptionsFor(k, null, TimeLeft / 8, shown, shown) with { Effort = Effort.Fast, Tolerance = 1e-3 };
            KCandidate probe = Try(quick).Candidate;
            bool rises = Score(probe) > Math.Max(Score(last) + Notable, Score(leader) - Notable);
            if (rises && Evidence.Judge(rows, probe, quick, Deadline) == Structure.Clear)
                return k;
        }

        return null;
    }

    private int Ahead(int k) => k + Math.Max(1, (k - options.FixedCount) / 3);

    private (KCandidate Candidate, ClusteringResult Result) Try(ClusteringOptions current)
    {
        ClusteringResult result = Clusterer.FitPrepared(rows, current, cancellation);
        ClusterIndices indices = Separation.Of(
            rows,
            result.Labels,
            current.Clusters,
            options.ThreadCount,
            isSample: finish is not null
        );
        return (new(result, indices, isEstimate: finish is not null), result);
    }

    private ClusteringOptions OptionsFor(int k, double[][]? start, TimeSpan? time, double from, double to)
    {
        Action<FitProgress>? report = options.Progress;
        return options with
        {
            Clusters = k,
            TimeLimit = time < TimeSpan.Zero ? TimeSpan.Zero : time,
            Progress = report is null ? null : at => report(new(at.Step, from + at.Fraction * (to - from))),
            InitialCenters = start?[options.FixedCount..] ?? options.InitialCenters,
            OrderedInitialCenters = options.InitialCenters?.Count ?? 0,
        };
    }
}
