using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Free;

/// <summary>Chooses the number of free shapes: the largest k that gaps alone lead to, or else the one that comes closest.</summary>
internal sealed class FreeRange : ShapeRange
{
    /// <summary>From this gap ratio on, a k is set by gaps.</summary>
    private const double TellingRatio = 3;

    /// <summary>
    /// One cloud reaches gap ratios up to about this, since its first cut is shared among more rows than its second.
    /// </summary>
    private const double ChanceRatio = 2.5;

    /// <summary>Without a largest k, it looks this far, and lists at least up to the other.</summary>
    private const int MostClusters = 128;
    private const int UsualClusters = 12;

    private readonly FreeFit fit;

    /// <param name="source">The rows to fit the parts on.</param>
    /// <param name="options">For the smallest k.</param>
    /// <param name="high">The largest k, if the caller set one.</param>
    /// <param name="sample">The rows whose links decide.</param>
    /// <param name="deadline">When to stop.</param>
    public FreeRange(LocalRows source, ClusteringOptions options, int? high, LinkedSample sample, Deadline deadline)
        : base(source, options, sample, deadline)
    {
        int low = options.Clusters;
        int distinct = DistinctRows.Merge(source.Rows, high ?? low).Distinct;
        fit = new(source, options with { Clusters = Math.Max(low, Math.Min(high ?? low, distinct)) }, sample, deadline);
        int last = Math.Min(fit.PartCount, high ?? Math.Max(low, Math.Min(MostClusters, fit.Tree.MostClusters)));
        End = last < high ? RangeEnd.TooFewRows : RangeEnd.Complete;
        int[] all = [.. Enumerable.Range(low, last - low + 1)];
        int[] withGaps = Array.FindAll(all, k => fit.Tree.GapRatio(k) >= TellingRatio && ContrastAt(k).AreApart);
        HasGaps = withGaps.Length > 0;

        // A gap within a normal distribution is chance, so no more clusters than those count.
        bool AreNormal(int k) => sample.AreNormal(fit.SampleLabels(k), k);
        Best = HasGaps ? withGaps.FirstOrDefault(AreNormal, withGaps[^1]) : all.MaxBy(fit.Tree.GapRatio);
        foreach (int k in all.Where(k => high is not null || k <= Math.Max(UsualClusters, Best + 2)))
            Criteria[k] = fit.Tree.GapRatio(k);
    }

    /// <summary>Whether the chosen k has gaps between all its clusters, and cutting through one would be next.</summary>
    public bool HasGaps { get; }

    public bool AreWide => fit.Tree.GapRatio(Best) >= MergeTree.WideRatio;

    public FreeFit Fit => fit;

    protected override KRule Rule => KRule.Gaps;

    protected override bool IsEstimate => false;

    protected override ClusteringResult Compared(int k) => fit.Result(k);

    protected override ClusteringResult OnAllRows(int k) => fit.Result(k);

    public override bool BeatsOneCloud() => fit.Tree.GapRatio(Best) > ChanceRatio;

    private Contrast ContrastAt(int k) => Sample.ContrastOf(fit.SampleLabels(k), k);
}
