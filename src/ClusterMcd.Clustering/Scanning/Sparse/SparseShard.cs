using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// Sparse rows on a worker. Each move gives every row its nearest center, and sums the clusters afresh for the coordinator. It does
/// not sweep, since the gain of a single row's move depends on the sums of all shards.
/// </summary>
internal sealed class SparseShard : Assignment
{
    private readonly SparseRows rows;
    private readonly ColumnSums table;
    private readonly int[] labels;

    /// <summary>Whether each row is not clearly nearest to its center.</summary>
    private readonly bool[] isClose;

    private readonly Buffer<int>[] members;

    public SparseShard(FitContext context, SparseRows rows, ReadOnlySpan<double> centers)
        : base(context, centers)
    {
        this.rows = rows;
        table = new(context, rows, Centers.Count);
        labels = new int[rows.Count];
        isClose = new bool[rows.Count];
        members = Array.ConvertAll(Clusters, _ => new Buffer<int>());
        Pass();
    }

    public override Members MembersOf(int label) => new(rows, members[label].Span);

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        Centers.SetAll(centers);
        Pass();
    }

    /// <summary>Does nothing, since every move already ends with fresh sums.</summary>
    public override void Refresh() { }

    public override TiedRows FindTies()
    {
        var ties = new Buffer<Tie>();
        for (int row = 0; row < rows.Count; row++)
        {
            if (isClose[row] && rows.WeightOf(row) > 0)
                TiedRows.List(Centers, rows[row], row, labels[row], Centers.All, ties);
        }

        return new(rows, ties.Span.ToArray());
    }

    public override WeightedRow? CostliestRow(int label)
    {
        int row = members[label].Span.ToArray().DefaultIfEmpty(-1).MaxBy(each => each < 0 ? 0 : CostOf(each));
        return row < 0 ? null : new(rows[row].ToArray(), rows.WeightOf(row));
    }

    protected override void Reassign(Proposal proposal)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
            Centers.Set(proposal.Labels[i], proposal.Target(i));
        Pass();
    }

    private double CostOf(int row)
    {
        int label = labels[row];
        double measure = label == Centers.Count
            ? Context.Ceiling
            : rows.Measure(Metric.Euclidean, row, Centers[label], table.AimSquareOf(label));
        return Context.Objective.RowCost(measure, rows.WeightOf(row));
    }

    private void Pass()
    {
        int[] before = [.. labels];
        new SparsePass(Context, rows, Centers, table).Run(labels, isClose);
        Array.ForEach(members, list => list.Clear());
        for (int row = 0; row < labels.Length; row++)
        {
            if (rows.WeightOf(row) == 0)
                continue;
            members[labels[row]].Add(row);
            States[before[row]].RowsChanged |= before[row] != labels[row];
            States[labels[row]].RowsChanged |= before[row] != labels[row];
        }

        Context.Runner.For(Clusters.Length, Context.Work.Read(rows.Count), (label, _) => Sum(label));
        Total();
    }

    /// <summary>Gives a cluster the sums of its rows: their weight, their cost, and their pull Σ w(a − x).</summary>
    private void Sum(int label)
    {
        Cluster cluster = Clusters[label];
        if (label < Centers.Count)
            Centers[label].CopyTo(cluster.Center);
        double[] pull = new double[Context.Columns];
        double weight = 0;
        double cost = 0;
        foreach (int row in members[label].Span)
        {
            rows.AddTo(row, rows.WeightOf(row), pull);
            weight += rows.WeightOf(row);
            cost += CostOf(row);
        }

        Exact.Follow(cluster.Center, -weight, pull, 1, pull);
        cluster.Rebuild(new(rows, []));
        cluster.Absorb(members[label].Count, weight, cost, pull);
    }
}
