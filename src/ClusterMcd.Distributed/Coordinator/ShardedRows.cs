using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Plumbing;
using ClusterMcd.Clustering.Sampling;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>The prepared rows of all shards, as the engine asks for them.</summary>
/// <param name="group">The workers.</param>
/// <param name="description">What they have read.</param>
/// <param name="sizes">Each shard's size.</param>
/// <param name="objective">The objective that they are prepared for.</param>
internal sealed class ShardedRows(WorkerGroup group, DataDescription description, ShardSize[] sizes, ObjectiveRules objective)
    : IRowSource
{
    /// <summary>The numbers in a prepared row. A place on the sphere has three.</summary>
    private readonly int preparedColumns = objective.Prepare(new DoubleRows([], description.Columns.Length), "Row").Columns;

    /// <summary>The best centers so far, prepared and one after the other.</summary>
    private double[] bestCenters = [];

    private RowStore? latestCoreset;

    public long Count => description.Rows;

    public bool HasWeights => description.Choice.Weight is not null;

    public bool IsLocal => false;

    public AssignmentRule Rule => AssignmentRule.NearestCenter;

    public CancellationToken Lost => group.Lost;

    /// <summary>The best centers so far, as users see them. Empty until a search has run.</summary>
    public double[][] BestCenters => [.. objective.Present(new DoubleRows(bestCenters, preparedColumns)).AsArray().Chunk(Columns)];

    private int Columns => description.Columns.Length;

    public void Keep(double[] centers) => bestCenters = centers;

    /// <summary>The latest fit's coreset as users see it, or a new one if there was no fit.</summary>
    public RowMatrix Sample()
    {
        RowStore coreset = latestCoreset ?? RowsAtHand(1, SampleRequest.SizeFor(1, Effort.Default), new(0));
        return new(objective.Present(DistinctRows.Merge(coreset, 1).Rows));
    }

    /// <summary>Joins a coreset of each shard.</summary>
    public RowStore RowsAtHand(int k, int size, SeededRandom random)
    {
        // A shard's part follows its rows or its weight, whichever is more. Even a small shard may hold all k clusters.
        double weight = sizes.Sum(each => each.Weight);
        int PartOf(ShardSize shard) =>
            Math.Max(2 * k + 256, (int)(size * Math.Max((double)shard.Rows / Count, shard.Weight / weight)));
        DrawCoreset[] requests = Array.ConvertAll(sizes, shard => new DrawCoreset(k, PartOf(shard), random.NextBits()));
        WeightedRows[] parts = group.Ask((shard, index) => shard.Ask(requests[index]));
        latestCoreset = RowCollection.Join(parts, preparedColumns).Store.InPlaceIfSmall();
        return latestCoreset;
    }

    /// <summary>All rows, for a table that a coreset would not make much smaller.</summary>
    public RowMatrix Gather()
    {
        if (description.IsSparse)
        {
            WeightedRows[] parts = group.Ask((shard, index) => shard.Ask(new Gather(0, sizes[index].Rows)));
            return RowCollection.Join(parts, Columns, HasWeights);
        }

        // Dense rows come in pages, so that no second copy of them is held.
        var all = new RowCollection((int)Count, Columns, sizes.All(size => size.HasFloats));
        int pageRows = Math.Max(1, Piece.MostBytes / (sizeof(double) * (Columns + 2)));
        group.Ask(async (shard, index) =>
        {
            int before = sizes[..index].Sum(size => size.Rows);
            for (int first = 0; first < sizes[index].Rows; first += pageRows)
            {
                int wanted = Math.Min(pageRows, sizes[index].Rows - first);
                using WeightedRows page = await shard.Ask(new Gather(first, wanted));
                shard.RequireWhole(page.Weights.Length, wanted);
                all.Put(before + first, page);
            }

            return shard;
        });
        return all.ToMatrix(HasWeights);
    }

    /// <summary>Fails if a shard has changed, or is gone.</summary>
    public void Confirm() => group.Ask(new Confirm());

    public Assignment Assign(FitContext context, Assigner atHand, Solution start, int[] labels) =>
        new ShardedAssignment(context, group, sizes, start.Centers);

    public LabelCounts Label(ClusterModel model, CertainLabels? certain, int[] labels, int threads) => CountBy(model);

    /// <summary>The cost and sizes of a model over all shards.</summary>
    public LabelCounts CountBy(ClusterModel model)
    {
        double[] centers = [.. model.Centers.SelectMany(center => center)];
        ShardCounts[] parts = group.Ask(new CountRows(Packed.Of(centers), model.OutlierDistance));
        foreach ((int shard, ShardCounts part) in parts.Index())
            group.Shards[shard].RequireWhole(part.Sizes.Sum() + part.Outliers, sizes[shard].Rows);
        return new(
            parts.Sum(part => part.Cost),
            [.. parts[0].Sizes.Select((_, label) => parts.Sum(part => part.Sizes[label]))],
            parts.Sum(part => part.Outliers)
        );
    }
}
