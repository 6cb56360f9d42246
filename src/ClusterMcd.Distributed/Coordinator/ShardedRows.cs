using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Plumbing;
using ClusterMcd.Clustering.Search;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>The prepared rows of all shards, as the engine asks for them.</summary>
/// <param name="group">The workers.</param>
/// <param name="description">What they have read.</param>
/// <param name="sizes">Each shard's size.</param>
internal sealed class ShardedRows(WorkerGroup group, DataDescription description, ShardSize[] sizes) : IRemoteRows
{
    public long Count => description.Rows;

    public int Columns => description.Columns.Length;

    public bool HasWeights => description.Choice.Weight is not null;

    public CancellationToken Lost => group.Lost;

    /// <summary>One after the other. Empty until a search has run.</summary>
    public double[] BestCenters { get; private set; } = [];

    public void Keep(double[] centers) => BestCenters = centers;

    public RowStore Summarize(int k, int size, SeededRandom random)
    {
        // A shard's part follows its rows or its weight, whichever is more. Even a small shard may hold all k clusters.
        double weight = sizes.Sum(each => each.Weight);
        int PartOf(ShardSize shard) =>
            Math.Max(2 * k + 256, (int)(size * Math.Max((double)shard.Rows / Count, shard.Weight / weight)));
        Summarize[] requests = Array.ConvertAll(sizes, shard => new Summarize(k, PartOf(shard), random.NextBits()));
        return RowCollection.Join(group.Ask((shard, index) => shard.Ask(requests[index])), Columns);
    }

    /// <summary>All rows, for a table that a summary would not make much smaller.</summary>
    public RowMatrix Gather()
    {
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

    public Assignment Assign(FitContext context, double[] centers, double? outlierDistance) =>
        new ShardedAssignment(context, group, sizes, centers, outlierDistance);

    public LabelCounts Label(double[] centers, double? outlierDistance)
    {
        ShardCounts[] parts = group.Ask(new CountRows(Packed.Of(centers), outlierDistance));
        foreach ((int shard, ShardCounts part) in parts.Index())
            group.Shards[shard].RequireWhole(part.Sizes.Sum() + part.Outliers, sizes[shard].Rows);
        return new(
            parts.Sum(part => part.Cost),
            [.. parts[0].Sizes.Select((_, label) => parts.Sum(part => part.Sizes[label]))],
            parts.Sum(part => part.Outliers)
        );
    }
}
