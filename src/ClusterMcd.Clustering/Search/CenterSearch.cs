using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>Everything before the last descent: seeding, a first descent, and what the effort adds.</summary>
internal sealed class CenterSearch(FitContext context, ClusteringOptions options, FitMonitor monitor, SeededRandom random)
{
    /// <summary>The centers that the search began with.</summary>
    public double[] Start { get; private set; } = [];

    /// <summary>The limit that cut the search short, if any. A time limit that the thorough effort fills is none.</summary>
    public DescentStatus? Interruption { get; private set; }

    /// <summary>The best minima on these rows, best first.</summary>
    /// <param name="rows">All rows, or their summary.</param>
    /// <param name="given">The fixed and initial centers.</param>
    /// <param name="allRows">How many rows the last descent will have. A larger problem earns a longer search.</param>
    public IReadOnlyList<Solution> Run(RowMatrix rows, double[] given, long allRows)
    {
        int k = options.Clusters;
        bool fillsTime = options.Effort == Effort.Thorough && options.TimeLimit is not null;
        Deadline deadline = monitor.Deadline.Share(rows.Count < allRows ? 0.75 : 0.95);
        Start = new Seeding(context, rows).Complete(given, k, random, deadline);
        var searcher = new Searcher(context, rows, Start, options.Mu, deadline);
        DescentStatus status = monitor.Descend(searcher.Problem, FitStage.Descent, 0.05);
        if (status != DescentStatus.Unverified) Interruption = status;
        if (Interruption is not null || options.Effort == Effort.Fast || context.FixedCount == k) return [searcher.Current];

        // About what one k-means start costs, and on small data what nobody will notice.
        double work = Tune.Get("W0", 2e7) + Tune.Get("W1", 100) * context.ScanWork(allRows, k);
        int trials = (int)Math.Min(int.MaxValue, Tune.Get("TRIALS", 10) * (k + 10.0));
        if (rows.Count < 8192) work *= Tune.Get("SMALL", 10);
        double share = options.Effort == Effort.Thorough ? 0.05 : 0.75;
        searcher.Relocation.Run(trials, work, random, spent => monitor.Record(FitStage.Relocation, searcher.Assignment.Cost, 0.05 + share * spent));
        IReadOnlyList<Solution> found = [searcher.Current];
        if (Tune.Get("LOG", 0) > 0) Console.Error.WriteLine($"rows {rows.Count} work {searcher.Assignment.Work / 1e6:F0} of {work / 1e6:F0} at {monitor.Deadline.Elapsed.TotalMilliseconds:F0} cost {searcher.Assignment.Cost}");

        if (options.Effort == Effort.Thorough && (k > 1 || context.HasOutliers))
        {
            found = new Population(context, rows, given[..(context.FixedCount * context.Columns)], k, options.Mu, deadline).Run(
                found[0],
                fillsTime ? double.PositiveInfinity : Tune.Get("TW", 30) * work,
                fillsTime ? long.MaxValue : (long)(Tune.Get("TP", 20) * (k + 10)),
                random,
                (cost, spent) => monitor.Record(FitStage.Population, cost, 0.1 + 0.8 * spent));
        }

        Interruption = fillsTime && deadline.Reason == DescentStatus.TimeLimit ? null : deadline.Reason;
        return found;
    }
}
