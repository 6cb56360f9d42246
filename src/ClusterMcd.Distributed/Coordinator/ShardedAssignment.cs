using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>
/// An assignment whose rows are on workers. Each move sends the centers that moved, and adds up the sums that come back.
/// </summary>
internal sealed class ShardedAssignment : Assignment
{
    /// <summary>Weights are added and taken away as rows move, so their sum drifts by up to this share.</summary>
    private const double WeightRounding = 1e-6;

    private readonly WorkerGroup group;
    private readonly RowStore noRows;
    private readonly ShardSize[] sizes;

    public ShardedAssignment(FitContext context, WorkerGroup group, ShardSize[] sizes, double[] centers)
        : base(context, centers)
    {
        this.group = group;
        this.sizes = sizes;
        noRows = new DoubleRows([], context.Columns);
        Reset(centers);
    }

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        Centers.SetAll(centers);
        for (int label = 0; label < Centers.Count; label++)
            Centers[label].CopyTo(Clusters[label].Center);
        Array.Clear(States);
        Reduce(group.Ask(new Assign(Packed.Of(Centers.Values), Context.OutlierDistance)));
    }

    public override Members MembersOf(int label) => default;

    protected override void Reassign(Proposal proposal)
    {
        int[] labels = proposal.Labels.Span.ToArray();
        using var targets = Packed.Rent(labels.Length * Context.Columns);
        for (int i = 0; i < labels.Length; i++)
        {
            proposal.Target(i).CopyTo(targets.Doubles[(i * Context.Columns)..]);
            proposal.Target(i).CopyTo(Clusters[labels[i]].Center);
            Centers.Set(labels[i], proposal.Target(i));
        }

        Reduce(group.Ask(new Move(labels, targets)));
    }

    public override void Refresh()
    {
        Reduce(group.Ask(new Refresh()));
        foreach (ref ClusterState state in States.AsSpan())
            state.Solve = SolveState.Unsolved;
    }

    public override TiedRows FindTies()
    {
        ShardTies[] replies = group.Ask(new FindTies());
        List<Tie> ties = [];
        int offset = 0;
        foreach (ShardTies reply in replies)
        {
            ties.AddRange(reply.Ties.Chunk(3).Select(tie => new Tie(offset + tie[0], tie[1], tie[2])));
            offset += reply.Rows.Weights.Length;
        }

        return new(
            RowCollection.Join([.. replies.Select(reply => reply.Rows)], Context.Columns).Store,
            [.. ties],
            replies.All(reply => reply.IsComplete)
        );
    }

    public override WeightedRow? CostliestRow(int label) =>
        group
            .Ask(new FindCostliestRow(label))
            .Where(reply => reply.Weights.Length > 0)
            .Select(reply => new WeightedRow(reply.Values.Doubles.ToArray(), reply.Weights[0]))
            .MaxBy(row => Context.Objective.RowCost(Centers.Measure(row.Values, label), row.Weight));

    private void Reduce(ClusterSums[] replies)
    {
        int stride = ClusterSums.Header + Clusters[0].SumsLength;
        double[] weights = new double[replies.Length];
        foreach ((int label, Cluster cluster) in Clusters.Index())
        {
            cluster.Rebuild(new(noRows, []));
            States[label].RowsChanged = false;
            foreach ((int shard, ClusterSums reply) in replies.Index())
            {
                ReadOnlySpan<double> sums = reply.Values.Doubles.Slice(label * stride, stride);
                cluster.Absorb((long)sums[0], sums[1], sums[2], sums[ClusterSums.Header..]);
                weights[shard] += sums[1];
                States[label].RowsChanged |= sums[3] > 0;
            }

            if (States[label].RowsChanged)
                States[label].Solve = SolveState.Unsolved;
        }

        foreach ((int shard, ShardSize size) in sizes.Index())
            group.Shards[shard].RequireWhole(weights[shard], size.Weight, WeightRounding);
        Array.ForEach(replies, reply => reply.Dispose());
        Total();
    }
}
