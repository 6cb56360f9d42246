using ClusterMcd.Clustering.Scoring;
using ClusterMcd.Clustering.Shapes.Gaps;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes;

/// <summary>Compares values of k for ovals or free shapes, on a sample of the rows.</summary>
/// <param name="source">All rows.</param>
/// <param name="options">For the smallest k.</param>
/// <param name="sample">The rows that are compared on.</param>
/// <param name="deadline">When the whole fit must end.</param>
internal abstract class ShapeRange(LocalRows source, ClusteringOptions options, LinkedSample sample, Deadline deadline)
{
    /// <summary>The chosen k.</summary>
    public int Best { get; protected set; }

    protected LocalRows Source => source;

    protected ClusteringOptions Options => options;

    protected LinkedSample Sample => sample;

    protected Deadline Deadline => deadline;

    /// <summary>The criterion of each k that is listed.</summary>
    protected SortedDictionary<int, double> Criteria { get; } = [];

    protected RangeEnd End { get; set; }

    /// <summary>Fits the chosen k on all rows, and lists the others beside it.</summary>
    public KChoice Conclude() => ConcludeWith(OnAllRows(Best), IsEstimate ? EstimateScale(source, sample) : null);

    /// <summary>Returns what turns a cost of the sample into an estimate for all rows, or null if it has them all.</summary>
    public static double? EstimateScale(LocalRows all, LinkedSample drawn) =>
        drawn.IsWhole ? null : TotalWeight(all.Rows) / TotalWeight(drawn.Rows);

    /// <summary>Lists the values of k that were compared beside a fit of the chosen one on all rows.</summary>
    /// <param name="best">That fit.</param>
    /// <param name="scale">What turns the costs that were compared into estimates, if they are those of a sample.</param>
    public KChoice ConcludeWith(ClusteringResult best, double? scale)
    {
        KCandidate Candidate(int k)
        {
            ClusteringResult result = k == Best ? best : Compared(k);
            ClusterIndices indices = deadline.Passed && k != Best
                ? new(double.NaN, double.NaN, double.NaN)
                : Separation.Of(sample.Rows, sample.LabelsOf(result.Model), k, options.ThreadCount);
            return new(result, indices, k == Best ? null : scale) { Criterion = Criteria[k] };
        }

        Structure? structure = deadline.Passed ? null : Judge(sample.ContrastOf(best.Model));
        return new(best, [.. Criteria.Keys.Select(Candidate)], End) { Structure = structure, Rule = Rule };
    }

    protected abstract KRule Rule { get; }

    /// <summary>Whether the fits that were compared saw only the sample.</summary>
    protected abstract bool IsEstimate { get; }

    /// <summary>Returns the fit by which a k was compared.</summary>
    protected abstract ClusteringResult Compared(int k);

    protected abstract ClusteringResult OnAllRows(int k);

    /// <summary>Whether the chosen k is any better than one cloud.</summary>
    public abstract bool BeatsOneCloud();

    private static double TotalWeight(RowStore rows) => Enumerable.Range(0, rows.Count).Sum(rows.WeightOf);

    private Structure Judge(Contrast contrast)
    {
        if (!BeatsOneCloud())
            return Structure.None;
        return contrast.IsClear ? Structure.Clear : Structure.Weak;
    }
}
