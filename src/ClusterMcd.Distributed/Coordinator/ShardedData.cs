using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Optimization.Descent;
using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>Rows on workers: search on a summary of all shards here, then descend on all rows through the same loop.</summary>
internal sealed class ShardedData : IFitData
{
    private readonly WorkerGroup group;
    private readonly double[] shares;
    private double[] bestSoFar = [];

    private ShardedData(WorkerGroup group, DataDescription description, double[] shares)
    {
        (this.group, Description, this.shares) = (group, description, shares);
        Sample = new([], description.Columns.Length);
    }

    public DataDescription Description { get; }

    public RowMatrix Sample { get; private set; }

    /// <summary>In the units of the fit, for resuming after a worker is lost. Empty until a search has run.</summary>
    public double[][] BestCenters => [.. bestSoFar.Chunk(Description.Columns.Length)];

    /// <summary>Chooses the columns and the scaling from all shards together.</summary>
    public static ShardedData Load(WorkerGroup group, DataRequest request, Objective objective, Action<string> note)
    {
        string source = $"{Text.Count(group.Shards.Length, "shard")} on {Text.Count(group.Workers, "worker")}";
        foreach (RemoteShard shard in group.Shards)
            Array.ForEach(shard.Info.Notes, remark => note($"{shard.Name}: {remark}"));
        ColumnChoice choice = ColumnChoice.Make($"The table of {source}", CommonColumns(group.Shards), request.Columns);
        note(choice.Note);

        ShardStatistics[] parts = group.Ask(
            (worker, shard) => worker.Load(shard.Lease, choice.Used, choice.Weight, (int)request.Missing)
        );
        ColumnStatistics[][] moments =
        [
            .. parts.Select(part =>
                part.Moments.Chunk(5).Select(m => new ColumnStatistics(m[0], m[1], m[2], m[3], m[4])).ToArray()
            ),
        ];
        var description = new DataDescription(
            source,
            choice,
            request,
            parts.Sum(part => part.Rows),
            parts.Sum(part => part.Skipped),
            [.. parts[0].MissingCells.Select((_, column) => parts.Sum(part => part.MissingCells[column]))],
            [.. choice.Used.Select((_, column) => moments.Select(part => part[column]).Aggregate((sum, next) => sum.Merge(next)))]
        );
        description.Check(objective, note);

        Preparation preparation = description.Preparation;
        group.Ask(
            (worker, shard) =>
                worker.Prepare(
                    shard.Lease,
                    new((int)objective, (int)preparation.Scaling, preparation.Offsets, preparation.Units, preparation.Fills)
                )
        );

        // A shard's part of the summary follows its rows or its weight, whichever is more.
        return new(
            group,
            description,
            [
                .. parts.Zip(moments, (part, columns) =>
                    Math.Max((double)part.Rows / description.Rows, columns[0].Weight / description.Statistics[0].Weight)
                ),
            ]
        );
    }

    public ClusteringResult Fit(ClusteringOptions options, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, group.Lost);
        Deadline deadline = Deadline.Start(options.TimeLimit, stop.Token);
        FitSetup.Validate(options, Sample.Columns, Description.Choice.Weight is not null);
        var random = new SeededRandom((ulong)options.Seed);
        Sample = Summarize(options, random);

        (FitContext context, double[] given) = FitSetup.Create(options, Sample);
        var monitor = new FitMonitor(context, options, deadline) { Estimating = true };
        var search = new CenterSearch(context, options, monitor, random);
        bestSoFar = search.Run(Sample, given, Description.Rows)[0].Centers;

        // A summary can mislead, and a warm start must never be lost.
        if (
            options.InitialCenters is not null
            && Count(search.Start, options.OutlierDistance).Cost < Count(bestSoFar, options.OutlierDistance).Cost
        )
            bestSoFar = search.Start;

        var assignment = new ShardedAssignment(context, group, bestSoFar, options.OutlierDistance);
        (bestSoFar, monitor.Estimating) = (assignment.Centers.Values, false);
        FitOutcome outcome = McdFit.Finish(new(assignment, 0), search, monitor);
        return ResultOrder.Build(context, options, given, outcome, monitor, [], model => Count(model, options.ThreadCount));
    }

    public LabelCounts Count(ClusterModel model, int threads) =>
        Count([.. model.Centers.SelectMany(center => center)], model.OutlierDistance);

    private LabelCounts Count(double[] centers, double? outlierDistance)
    {
        ShardCounts[] parts = group.Ask((worker, shard) => worker.Count(shard.Lease, centers, outlierDistance));
        return new(
            parts.Sum(part => part.Cost),
            [.. parts[0].Sizes.Select((_, label) => parts.Sum(part => part.Sizes[label]))],
            parts.Sum(part => part.Outliers)
        );
    }

    private RowMatrix Summarize(ClusteringOptions options, SeededRandom random)
    {
        // Even a small shard may hold all k clusters.
        int k = options.Clusters,
            size = Summary.SizeFor(k, options.Effort);
        WeightedRows[] parts = group.Ask(
            (worker, shard) =>
                worker.Summarize(
                    shard.Lease,
                    k,
                    Math.Max(2 * k + 256, (int)(size * shares[Array.IndexOf(group.Shards, shard)])),
                    random.NextBits()
                )
        );
        (RowMatrix summary, int distinct) = DistinctRows.Merge(ShardedAssignment.Join(parts, Sample.Columns), k);
        FitSetup.RequireDistinct(options, Description.Rows, distinct, Description.Choice.Weight is not null);
        return summary;
    }

    /// <summary>The columns may come in any order. One that is numeric anywhere is numeric, so that text in it is an error.</summary>
    private static Column[] CommonColumns(RemoteShard[] shards)
    {
        string[] names = shards[0].Info.Columns;
        if (
            Array.Find(shards, shard => !shard.Info.Columns.ToHashSet(StringComparer.OrdinalIgnoreCase).SetEquals(names)) is
            { } odd
        )
            throw new DataException(
                $"The shards' columns differ: {odd.Name} has {Text.List(odd.Info.Columns, 30)}, but {shards[0].Name} has {Text.List(names, 30)}."
            );

        return Array.ConvertAll(names, name =>
            shards
                .Select(shard => (shard.Info, Index: Column.Find(shard.Info.Columns, name)))
                .Select(found => new Column(
                    name,
                    (ColumnKind)found.Info.Kinds[found.Index],
                    found.Info.HoldsNumbers[found.Index]
                ))
                .MinBy(column => column.Kind)!
        );
    }
}
