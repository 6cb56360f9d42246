using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>An assignment whose rows are on workers. Each move sends the centers that moved, and adds up the sums that come back.</summary>
internal sealed class ShardedAssignment : Assignment
{
    private readonly WorkerGroup group;

    public ShardedAssignment(FitContext context, WorkerGroup group, double[] centers, double? outlierDistance)
        : base(context, centers)
    {
        this.group = group;
        Reduce(group.Ask((worker, shard) => worker.Assign(shard.Lease, centers, outlierDistance)));
    }

    public override Members MembersOf(int label) => default;

    protected override void Reassign(Proposal proposal)
    {
        int[] labels = proposal.Labels.Span.ToArray();
        double[] targets = new double[labels.Length * Context.Columns];
        for (int i = 0; i < labels.Length; i++)
        {
            proposal.Target(i).CopyTo(targets.AsSpan(i * Context.Columns));
            proposal.Target(i).CopyTo(Clusters[labels[i]].Center);
            Centers.Set(labels[i], proposal.Target(i));
        }

        Reduce(group.Ask((worker, shard) => worker.Move(shard.Lease, labels, targets)));
    }

    public override void Refresh()
    {
        Reduce(group.Ask((worker, shard) => worker.Refresh(shard.Lease)));
        foreach (ref ClusterState state in States.AsSpan())
            state.Solve = SolveState.Unsolved;
    }

    public override TiedRows FindTies()
    {
        ShardTies[] replies = group.Ask((worker, shard) => worker.FindTies(shard.Lease));
        List<Tie> ties = [];
        int offset = 0;
        foreach (ShardTies reply in replies)
        {
            ties.AddRange(reply.Ties.Chunk(3).Select(tie => new Tie(offset + tie[0], tie[1], tie[2])));
            offset += reply.Rows.Weights.Length;
        }

        return new(
            Join([.. replies.Select(reply => reply.Rows)], Context.Columns),
            [.. ties],
            replies.All(reply => reply.IsComplete)
        );
    }

    public override WeightedRow? CostliestRow(int label) =>
        group
            .Ask((worker, shard) => worker.CostliestRow(shard.Lease, label))
            .Where(reply => reply.Weights.Length > 0)
            .Select(reply => new WeightedRow(reply.Values, reply.Weights[0]))
            .MaxBy(row => Context.Objective.RowCost(Centers.Measure(row.Values, label), row.Weight));

    public static RowStore Join(WeightedRows[] parts, int columns) =>
        new RowMatrix([.. parts.SelectMany(part => part.Values)], columns, [.. parts.SelectMany(part => part.Weights)]).Store;

    private void Reduce(ClusterSums[] replies)
    {
        double[] total = new double[replies[0].Values.Length];
        foreach (ClusterSums reply in replies)
        {
            for (int i = 0; i < total.Length; i++)
                total[i] += reply.Values[i];
        }

        for (int label = 0, stride = total.Length / Clusters.Length; label < Clusters.Length; label++)
        {
            ReadOnlySpan<double> sums = total.AsSpan(label * stride, stride);
            Clusters[label].Assume((long)sums[0], sums[1], sums[2], sums[ClusterSums.Header..]);
            States[label].RowsChanged = sums[3] > 0;
            if (States[label].RowsChanged)
                States[label].Solve = SolveState.Unsolved;
        }

        Total();
    }
}
