using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Everything before the last descent of ovals. It descends from round clusters of the rows in several units, merges down from
/// more ovals than are wanted, and then relocates the best. The likelihood is blind to linear maps, which round clusters are not.
/// </summary>
internal sealed class OvalSearch
{
    /// <summary>
    /// A search leaves steps that gain less than this for each row. The last descent finishes the minimum that wins.
    /// </summary>
    private const double Tolerance = 1e-4;

    /// <summary>With more columns, ovals lie along the axes, since a pass takes the square of their number.</summary>
    private const int MostFullColumns = 64;

    /// <summary>With fewer rows to a cluster and column, ovals lie along the axes, since chance would set the correlations.</summary>
    private const int FewestRowsPerColumn = 3;

    /// <summary>The most ovals beyond k from which a merging starts.</summary>
    private const int MostExtraOvals = 100;

    private readonly ClusteringOptions options;
    private readonly Deadline deadline;
    private readonly SeededRandom random;
    private readonly FitContext context;
    private readonly OvalScanner scanner;

    /// <summary>The rows with deviation 1 in each column.</summary>
    private readonly RowStore standardized;

    private readonly int distinct;

    private readonly int[] firstLabels;

    /// <param name="context">The fit.</param>
    /// <param name="rows">All rows of positive weight, or a sample of them.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="deadline">When to stop.</param>
    /// <param name="start">The labels to start from. By default they are those of round clusters of the standardized rows.</param>
    public OvalSearch(FitContext context, StandardRows rows, ClusteringOptions options, Deadline deadline, int[]? start = null)
    {
        this.context = context;
        this.options = options;
        this.deadline = deadline;
        random = new((ulong)options.Seed);
        scanner = new(rows, context.Runner);
        standardized = rows.Transformed(row => row);
        distinct = DistinctRows.Merge(standardized, standardized.Count).Distinct;
        firstLabels = start ?? RoundLabels(standardized, K);
        Objective = ChooseObjective();
    }

    /// <summary>The objective for these rows, in which each cluster has its own share.</summary>
    public OvalObjective Objective { get; }

    private int K => options.Clusters;

    private StandardRows Rows => scanner.Rows;

    /// <summary>Returns the rows at the best minimum that was found. It has k clusters with rows if any minimum had.</summary>
    /// <param name="objective">The <see cref="Objective"/>, or a variant of it.</param>
    /// <param name="report">Told the best point after each start and trial.</param>
    public OvalAssignment Run(OvalObjective objective, Action<FitStage, OvalPoint> report)
    {
        var assignment = new OvalAssignment(context, scanner, objective);
        var problem = new OvalProblem(assignment, options.Mu, Tolerance);
        OvalPoint? best = null;
        List<double> costs = [];
        foreach (OvalPoint start in Starts(assignment, () => best!))
        {
            assignment.Point = start;
            new CenterDescent(deadline, null, options.MaxIterations).Run(problem);
            best = assignment.Point.IsBetterThan(best) ? assignment.Point : best;
            costs.Add(assignment.Point.Cost);
            report(FitStage.Descent, best!);
            if (deadline.Passed || options.Effort == Effort.Fast || options.MaxIterations is not null || K == 1)
                break;
        }

        assignment.Point = best!;
        int agreeing = costs.Count(cost => Math.Abs(cost - best!.Cost) < 10 * Tolerance * Rows.Source.Count);
        if (options.Effort != Effort.Fast && options.MaxIterations is null)
            Relocate(assignment, problem, 2 * agreeing >= costs.Count, () => report(FitStage.Relocation, assignment.Point));
        return assignment;
    }

    /// <summary>Tries jumps. A minimum that half of the starts have reached is seldom beaten, so it gets few.</summary>
    private void Relocate(OvalAssignment assignment, OvalProblem problem, bool startsAgree, Action report)
    {
        int factor = options.Effort == Effort.Thorough ? 20 : 1;
        int trials = factor * ((startsAgree ? 0 : 20) + 2 * K);
        double work = factor * (1e7 + 150 * OvalScanner.WorkOf(Rows.Source.Count, K, Objective.Layout));
        new Relocation(assignment, problem, deadline).Run(4 * trials, trials, work, random, _ => report());
    }

    private IEnumerable<OvalPoint> Starts(OvalAssignment assignment, Func<OvalPoint> bestSoFar)
    {
        yield return assignment.PointAt(firstLabels, K);
        yield return assignment.PointAt(RoundLabels(Rows.Source, K), K);
        RowStore whitened =
            Objective.Layout.IsDiagonal ? standardized : WhitenedBy(assignment.PointAt(new int[Rows.Source.Count], 1));
        yield return assignment.PointAt(RoundLabels(whitened, K), K);

        // Each oval needs rows enough to show its shape.
        int most = Math.Min(K + MostExtraOvals, Math.Min(distinct, Rows.Source.Count / 8));
        (RowStore Rows, int Count)[] mergings =
            [(standardized, 2 * K), (Rows.Source, 4 * K), (whitened, 3 * K), (standardized, 6 * K)];
        foreach ((RowStore rows, int count) in mergings)
        {
            if (most > K)
                yield return MergedDown(assignment, rows, Math.Min(count, most));
        }

        // Ovals that lie alike are round in the units of a typical one.
        yield return MergedDown(assignment, WhitenedBy(bestSoFar()), Math.Clamp(most, K, 2 * K));
    }

    /// <summary>Starts from many round clusters, and merges a few and descends, again and again, until k are left.</summary>
    private OvalPoint MergedDown(OvalAssignment assignment, RowStore rows, int count)
    {
        assignment.Point = assignment.PointAt(RoundLabels(rows, count), count);
        var problem = new OvalProblem(assignment, mu: null, 10 * Tolerance);
        while (assignment.Point.Clusters.Length is int left && left > K)
        {
            new CenterDescent(deadline, null, maxIterations: 8).Run(problem);
            assignment.Point = OvalMerging.MergeCheapest(assignment, Math.Max(1, (left - K) / 4));
        }

        return assignment.Point;
    }

    /// <summary>Returns the rows in the units in which the oval of the median cost for each row is a ball.</summary>
    private RowStore WhitenedBy(OvalPoint point)
    {
        OvalCluster[] occupied = Array.FindAll(point.Clusters, cluster => cluster.Moments.Count > 0);
        Gaussian typical =
            occupied.OrderBy(cluster => cluster.Cost / cluster.Moments.Weight).ElementAt((occupied.Length - 1) / 2).Gaussian;
        return Rows.Transformed(row => Cholesky.Multiply(typical.Layout, typical.Whitening, row));
    }

    private OvalObjective ChooseObjective()
    {
        int count = Rows.Source.Count;
        var diagonal = new MatrixLayout(Rows.Columns, IsDiagonal: true);
        Moments[] round = scanner.MomentsByLabel(Rows.Weighted, firstLabels, [.. Enumerable.Repeat(true, K)], diagonal)!;
        double[] rounding =
            [.. Resolution.StepsOf(standardized).Select(step => Resolution.VarianceAt(step) + OvalObjective.LeastVariance)];
        double[] pooled = [.. rounding.Select((blur, column) => blur + round.Sum(each => each.Scatter[column]) / count)];
        bool isFull = Rows.Columns <= MostFullColumns && count >= FewestRowsPerColumn * K * Rows.Columns;
        return new(diagonal with { IsDiagonal = !isFull }, rounding, pooled, count);
    }

    /// <summary>Returns the labels of round clusters of the rows. There are fewer than k where the rows allow no more.</summary>
    private int[] RoundLabels(RowStore rows, int k)
    {
        int count = Math.Min(k, DistinctRows.Merge(rows, k).Distinct);
        if (count <= 1)
            return new int[rows.Count];

        // These are only starts. A search among round clusters would take most of the time, and the one among ovals undoes it.
        var round = new ClusteringOptions
        {
            Clusters = count,
            Effort = options.Effort == Effort.Thorough ? Effort.Default : Effort.Fast,
            Seed = random.Next(int.MaxValue),
            Threads = options.Threads,
            Tolerance = 1e-3,
        };
        return FitDriver.FitUntil(new LocalRows(rows, AssignmentRule.NearestCenter), round, deadline).Labels;
    }
}
