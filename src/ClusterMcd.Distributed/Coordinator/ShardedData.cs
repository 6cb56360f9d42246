using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>A table whose rows are on workers.</summary>
public sealed class ShardedData : IFitData
{
    private readonly ShardedRows rows;
    private RowMatrix? gathered;

    private ShardedData(WorkerGroup group, DataDescription description, ShardSize[] sizes)
    {
        rows = new(group, description, sizes);
        Description = description;
    }

    public DataDescription Description { get; }

    public RowMatrix Sample
    {
        get => field ??= new(rows.Summarize(1, Coreset.SizeFor(1, Effort.Default), new(0)));
        private set;
    }

    /// <summary>In the units of the fit, for resuming after a worker is lost. Empty until a search has run.</summary>
    public double[][] BestCenters => [.. rows.BestCenters.Chunk(Description.Columns.Length)];

    /// <summary>Chooses the columns and the scaling from all shards together.</summary>
    public static ShardedData Load(
        WorkerGroup group,
        DataRequest request,
        Objective objective,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        string source = $"{Text.Count(group.Shards.Length, "shard")} on {Text.Count(group.Workers, "worker")}";
        foreach (RemoteShard shard in group.Shards)
            Array.ForEach(shard.Info.Notes, remark => note($"{shard.Name}: {remark}"));
        ColumnChoice choice = ColumnChoice.Make(
            $"The table of {source}",
            CommonColumns(group.Shards),
            request.Columns,
            new Survey(group, cancellation)
        );
        note(choice.Note);
        Array.ForEach(choice.Guesses, note.Invoke);

        var load = new Load(
            Array.ConvertAll(choice.Features, FeatureJson.Pack),
            choice.Weight,
            (int)request.Missing,
            request.ChangesNumbers(choice)
        );
        ShardStatistics[] parts = group.Ask(load, cancellation);
        foreach ((RemoteShard shard, ShardStatistics part) in group.Shards.Zip(parts))
            Array.ForEach(part.Notes, remark => note($"{shard.Name}: {remark}"));
        ColumnStatistics[][] moments =
        [
            .. parts.Select(part =>
                part.Moments.Chunk(ShardStatistics.MomentsPerColumn)
                    .Select(m => new ColumnStatistics(m[0], m[1], m[2], m[3], m[4]))
                    .ToArray()
            ),
        ];
        var description = new DataDescription(
            source,
            choice,
            request,
            parts.Sum(part => part.Rows),
            parts.Sum(part => part.Skipped),
            [.. parts[0].MissingCells.Select((_, column) => parts.Sum(part => part.MissingCells[column]))],
            [.. choice.Used.Select((_, column) => moments.Select(part => part[column]).Aggregate((sum, next) => sum.Merge(next)))],
            objective
        )
        {
            ArrayColumns = group.Shards.All(shard => shard.Info.IsArray) ? group.Shards[0].Info.Columns.Length : null,
            MissingMarks = [.. group.Shards.SelectMany(shard => shard.Info.MissingMarks).Distinct()],
        };
        description.Check(note);

        Preparation preparation = description.Preparation;
        var prepare = new Prepare(
            (int)objective,
            (int)preparation.Scaling,
            preparation.Offsets,
            preparation.Units,
            preparation.Fills
        );
        return new(group, description, group.Ask(prepare, cancellation));
    }

    /// <summary>Only sums leave a worker, so a center must not need the rows themselves.</summary>
    public static bool Supports(Objective objective) => ObjectiveRules.Of(objective).WorksOnShards;

    public ClusteringResult Fit(ClusteringOptions options, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, rows.Lost);
        if (gathered is null && Coreset.Pays(rows.Count, Coreset.SizeFor(options.Clusters, options.Effort)))
        {
            (ClusteringResult remote, Sample) = RemoteFit.Run(rows, options, stop.Token);
            return remote;
        }

        ClusteringResult result = Clusterer.Fit(Gather(), options, stop.Token);
        Confirm(result);
        return result;
    }

    public KChoice ChooseK(ClusteringOptions options, int? mostClusters, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, rows.Lost);
        int k = KRange.FirstGoal(options, mostClusters);
        int size = Coreset.SizeFor(k, options.Effort);
        if (!Coreset.Pays(rows.Count, size))
        {
            KChoice choice = Clusterer.ChooseK(Gather(), options, mostClusters, stop.Token);
            Confirm(choice.Best);
            return choice;
        }

        RowStore summary = rows.Summarize(k, size, new((ulong)options.Seed)).InPlaceIfSmall();
        return new KRange(summary, options, chosen => Fit(chosen, cancellation), stop.Token).Run(mostClusters);
    }

    public ClusterCounts Count(ClusterModel model, int? threads)
    {
        LabelCounts counts = rows.Label([.. model.Centers.SelectMany(center => center)], model.OutlierDistance);
        return new(counts.Cost, counts.Sizes, counts.Outliers);
    }

    /// <summary>Where a summary would be all rows, the fit is the one that one machine would make.</summary>
    private RowMatrix Gather() => Sample = gathered ??= rows.Gather();

    private void Confirm(ClusteringResult result)
    {
        rows.Keep([.. result.Centers.SelectMany(center => center)]);
        rows.Confirm();
    }

    /// <summary>The columns may come in any order. One that is numeric anywhere is numeric, so that text in it is an error.</summary>
    private static Column[] CommonColumns(RemoteShard[] shards)
    {
        string[][] names = Array.ConvertAll(shards, shard => Array.ConvertAll(shard.Info.Columns, column => column.Name));
        int odd = Array.FindIndex(names, own => !own.ToHashSet(StringComparer.OrdinalIgnoreCase).SetEquals(names[0]));
        if (odd >= 0)
        {
            throw new DataException(
                $"The shards' columns differ: {shards[odd].Name} has {Text.List(names[odd], 30)}, "
                    + $"but {shards[0].Name} has {Text.List(names[0], 30)}."
            );
        }

        Column Common(string name) =>
            shards
                .Select((shard, index) => shard.Info.Columns[Column.Find(names[index], name)].Unpack())
                .MinBy(column => column.Kind)!;
        return Array.ConvertAll(names[0], name => Common(name) with { Name = name });
    }

    private sealed class Survey(WorkerGroup group, CancellationToken cancellation) : IColumnSurvey
    {
        public IEnumerable<string>[] FindLevels(string[] columns)
        {
            ShardLevels[] found = group.Ask(new FindLevels(columns), cancellation);
            return [.. columns.Select((_, column) => found.SelectMany(shard => shard.Levels[column]))];
        }

        public TextFeature FindTerms(string column) =>
            throw new DataException("--text does not go with workers, which hold dense rows only. Fit the texts on one machine.");
    }
}
