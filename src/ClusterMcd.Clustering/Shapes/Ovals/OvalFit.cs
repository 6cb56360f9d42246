using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// One whole fit of ovals: a search on the rows or a sample, and a descent on all rows to a checked stationary point.
/// </summary>
internal sealed class OvalFit
{
    /// <summary>The share of a time limit that the search may take.</summary>
    private const double SearchShare = 0.6;

    private readonly ClusteringOptions options;
    private readonly FitContext context;
    private readonly StandardRows rows;
    private readonly StandardRows searched;
    private readonly Deadline deadline;
    private readonly OvalSearch search;

    private OvalFit(LocalRows source, ClusteringOptions options, Deadline deadline)
    {
        this.options = options;
        this.deadline = deadline;

        // This refuses too few distinct rows.
        FitSetup.Distinct(source.Rows, source, options);
        context = FitSetup.Create(options, source.Rows).Context;
        context.Deadline = deadline;
        rows = new(source.Rows, ColumnScale.Of(source.Rows));
        int size = SampleRequest.SizeFor(options.Clusters, options.Effort);
        searched = new(ShapeSample.Draw(source.Rows, options, size, deadline), rows.Scale);
        search = new(context, searched, options, deadline.Share(SearchShare));
    }

    /// <summary>Fits ovals for options that have been validated.</summary>
    public static ClusteringResult Fit(LocalRows source, ClusteringOptions options, Deadline deadline)
    {
        var fit = new OvalFit(source, options, deadline);
        ClusteringResult result = fit.Run(fit.search.Objective);

        // Where the rows have fewer groups than k, larger ovals swallow smaller ones. At equal shares they gain nothing by that.
        bool lostClusters = result.Model.Ovals!.Any(oval => oval.Prior == 0);
        return lostClusters && !deadline.Passed ? fit.Run(fit.search.Objective with { EqualShare = 1.0 / options.Clusters }) : result;
    }

    /// <summary>Fits one oval to each of some clusters of rows of positive weight, and takes no step from there.</summary>
    public static ClusteringResult Around(LocalRows source, ClusteringOptions options, int[] labels, Deadline deadline)
    {
        FitContext context = FitSetup.Create(options, source.Rows).Context;
        var rows = new StandardRows(source.Rows, ColumnScale.Of(source.Rows));
        OvalObjective objective = new OvalSearch(context, rows, options, deadline, labels).Objective;
        var assignment = new OvalAssignment(context, new(rows, context.Runner), objective);
        assignment.Point = assignment.PointAt(labels, options.Clusters);
        return OvalResult.Build(assignment, DescentStatus.IterationLimit, new(cost => cost, options, deadline), options.ThreadCount);
    }

    private ClusteringResult Run(OvalObjective onSearched)
    {
        int count = rows.Weighted.Length;
        OvalObjective objective = onSearched with { TotalWeight = count };
        double constant = count * (objective.ConstantPerRow + rows.Scale.Units.Sum(Math.Log));
        var monitor = new FitMonitor(value => rows.MeanWeight * (value + constant), options, deadline);

        bool seesAllRows = searched.Source.Count == count;
        monitor.EstimateScale = seesAllRows ? null : (double)count / searched.Source.Count;
        OvalAssignment found = search.Run(onSearched, (stage, best) => Record(monitor, stage, best));
        DescentStatus? cutShort = deadline.Share(SearchShare).Reason;
        monitor.EstimateScale = null;

        var assignment = new OvalAssignment(context, new(rows, context.Runner), objective);
        assignment.Point = seesAllRows ? found.Point : assignment.PointFrom(found.Point.Gaussians());
        DescentStatus status = DescendToTheEnd(assignment, monitor);
        return OvalResult.Build(assignment, cutShort ?? status, monitor, options.ThreadCount);
    }

    /// <summary>
    /// Records a point of the search. One that has lost a cluster is left out, since a costlier one may replace it.
    /// </summary>
    private void Record(FitMonitor monitor, FitStage stage, OvalPoint best)
    {
        if (best.Occupied == options.Clusters)
            monitor.Record(stage, best.Cost, stage == FitStage.Descent ? 0.2 : 0.6);
    }

    private DescentStatus DescendToTheEnd(OvalAssignment assignment, FitMonitor monitor)
    {
        var problem = new OvalProblem(assignment, options.Mu);
        double afterLastPass = problem.Value;
        bool isTolerated = false;
        bool GoesOn()
        {
            if (!problem.SawAllRows)
                return true;
            isTolerated = afterLastPass - problem.Value < options.Tolerance * assignment.Ids.Length;
            afterLastPass = problem.Value;
            return !isTolerated;
        }

        DescentStatus? interruption = monitor.Descend(problem, FitStage.LastDescent, 0.9, GoesOn);
        if (isTolerated)
            return DescentStatus.Tolerance;
        return interruption ?? (problem.IsInDoubt ? DescentStatus.Unverified : DescentStatus.Stationary);
    }
}
