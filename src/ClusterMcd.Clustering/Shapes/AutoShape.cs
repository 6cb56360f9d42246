using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes;

/// <summary>Chooses the shape. Round clusters stand unless a <see cref="ShapeContest"/> beats them.</summary>
internal static class AutoShape
{
    /// <summary>With more clusters, a sample has too few rows in each to show their shapes.</summary>
    private const int MostClusters = 128;

    /// <summary>With fewer distinct rows, any shape may be chance.</summary>
    private const int FewestRows = 30;

    /// <summary>The pairs of rows, times their columns, that a suggestion may compare.</summary>
    private const double SuggestionWork = 1e8;

    public static ClusteringResult Fit(LocalRows source, ClusteringOptions options, Deadline deadline)
    {
        if (OnlyRound(source, options, options.Clusters) is { } only)
            return FitDriver.FitUntil(source, options, deadline).With(only);
        ClusteringResult round = FitDriver.FitUntil(source, options, deadline.Share(ShapeContest.RoundShare));
        var contest = new ShapeContest(source, options, deadline);
        (ShapeChoice choice, ClusteringResult? ofSample) = contest.At(round.Model);
        return (ofSample is null ? round : contest.OnAllRows(ofSample)).With(choice);
    }

    public static KChoice ChooseK(LocalRows source, ClusteringOptions options, int? high, Deadline deadline)
    {
        if (OnlyRound(source, options, SmallestK(options, high)) is { } only)
            return KRange.Choose(source, options, high, deadline.Token).With(only);
        return new AutoRange(new(source, options, deadline), high, Capped(high)).Choose();
    }

    /// <summary>
    /// Returns a shape other than round if a small sample shows gaps that round clusters miss, at a k up to the highest. It
    /// gives up early where there are none, so it takes little time beside a fit.
    /// </summary>
    public static ShapeChoice? Suggest(LocalRows source, ClusteringOptions options, int? high, Deadline deadline)
    {
        if (OnlyRound(source, options, SmallestK(options, high)) is not null)
            return null;
        int size = (int)Math.Clamp(Math.Sqrt(SuggestionWork / source.Rows.WorkPerPair), 500, 2000);
        var contest = new ShapeContest(source, options with { Effort = Effort.Default, MaxIterations = null }, deadline, size);
        if (contest.FindGaps(Capped(high)) is not { } gaps)
            return null;

        ClusterModel round = contest.FitRound(gaps.Best).Model;
        double ofGaps = contest.Sample.Links.Among(gaps.Fit.SampleLabels(gaps.Best), gaps.Best).NormalizedCut;
        if (contest.Sample.GraphOf(round).NormalizedCut < MergeTree.WideRatio * ofGaps)
            return null;
        return contest.At(round, gaps.Fit).Choice is { Shape: not Shape.Round } choice ? choice : null;
    }

    /// <summary>Returns the smallest k of a range at which shapes could differ, or 1 if it has none.</summary>
    private static int SmallestK(ClusteringOptions options, int? high) => high == 1 ? 1 : Math.Max(2, options.Clusters);

    private static int? Capped(int? high) => high > MostClusters ? MostClusters : high;

    /// <summary>Returns the choice of round clusters if nothing else can be tried.</summary>
    private static ShapeChoice? OnlyRound(LocalRows source, ClusteringOptions options, int k)
    {
        string? reason = null;
        if (!Capabilities.AllowsOtherShapes(options, source.Rows))
            reason = "no other shape goes with these options, or with sparse rows";
        else if (k is 1 or > MostClusters)
            reason = $"other shapes are tried only for 2 to {MostClusters} clusters";
        else if (DistinctRows.Merge(source.Rows, FewestRows).Distinct < FewestRows)
            reason = "there are too few distinct rows to show another shape";
        return reason is null ? null : new(Shape.Round, $"The clusters are round: {reason}.");
    }
}
