using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>What may end a range of ovals before its largest k.</summary>
internal enum EarlyEnd
{
    Never,

    /// <summary>
    /// The best ovals so far are normal distributions, and those of the next k are not. They gain only by smaller guards.
    /// </summary>
    WhenNormal,

    /// <summary>One more oval is no better.</summary>
    AtFirstRise,
}

/// <summary>Chooses the number of ovals by their <see cref="CompletedLikelihood"/>.</summary>
internal sealed class OvalRange : ShapeRange
{
    /// <summary>Without a largest k, the range goes on while the best k is one of the last two, up to this k.</summary>
    private const int MostClusters = 64;

    private readonly Dictionary<int, ClusteringResult> fits = [];
    private readonly LocalRows compared;
    private readonly CompletedLikelihood criterion;

    /// <param name="source">All rows.</param>
    /// <param name="options">For the smallest k.</param>
    /// <param name="high">The largest k, if the caller set one.</param>
    /// <param name="sample">The rows to compare on.</param>
    /// <param name="deadline">When the whole fit must end.</param>
    /// <param name="earlyEnd">What may end the range sooner.</param>
    public OvalRange(
        LocalRows source,
        ClusteringOptions options,
        int? high,
        LinkedSample sample,
        Deadline deadline,
        EarlyEnd earlyEnd
    )
        : base(source, options, sample, deadline)
    {
        // A sample may lack the rare rows that make up the smallest k.
        bool suffices = DistinctRows.Merge(sample.Rows, options.Clusters).Distinct >= options.Clusters;
        compared = suffices ? new(sample.Rows, source.Rule) : source;
        criterion = new(compared.Rows);
        int goal = KRange.FirstGoal(options, high);
        Deadline ofRange = deadline.Share(IsEstimate ? 0.5 : 0.95);
        int distinct = DistinctRows.Merge(compared.Rows, high ?? Math.Max(goal, MostClusters)).Distinct;
        for (int k = options.Clusters; k <= goal || (high is null && k <= Math.Min(MostClusters, Best + 2)); k++)
        {
            End = k == options.Clusters ? RangeEnd.Complete : ReasonToEnd(k > distinct, ofRange);
            if (End != RangeEnd.Complete)
                break;
            fits[k] = FitCompared(k, ofRange);
            if (earlyEnd == EarlyEnd.WhenNormal && k > options.Clusters && AreNormal(Best) && !AreNormal(k))
                break;
            Criteria[k] = criterion.Of(fits[k]);
            if (k == options.Clusters || Criteria[k] < Criteria[Best])
                Best = k;
            else if (earlyEnd == EarlyEnd.AtFirstRise)
                break;
        }
    }

    /// <summary>The fit of the chosen k on the rows that were compared.</summary>
    public ClusteringResult BestCompared => fits[Best];

    protected override KRule Rule => KRule.Likelihood;

    protected override bool IsEstimate => compared.Rows != Source.Rows;

    protected override ClusteringResult Compared(int k) => fits[k];

    protected override ClusteringResult OnAllRows(int k) =>
        IsEstimate ? OvalFit.Fit(Source, Options with { Clusters = k }, Deadline) : fits[k];

    public override bool BeatsOneCloud() => Criteria[Best] < criterion.Of(FitCompared(1, Deadline));

    private static RangeEnd ReasonToEnd(bool lacksRows, Deadline deadline)
    {
        if (deadline.Passed)
            return deadline.Token.IsCancellationRequested ? RangeEnd.Canceled : RangeEnd.TimeLimit;
        return lacksRows ? RangeEnd.TooFewRows : RangeEnd.Complete;
    }

    private bool AreNormal(int k) => Sample.AreNormal(fits[k].Model);

    private ClusteringResult FitCompared(int k, Deadline deadline) =>
        OvalFit.Fit(compared, Options with { Clusters = k, Progress = null }, deadline);
}
