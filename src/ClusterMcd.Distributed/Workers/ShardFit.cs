using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Workers;

/// <summary>One shard's part in one fit. It keeps an ordinary local assignment, whose centers the coordinator moves.</summary>
internal sealed class ShardFit(ITable table, RowParser parser, NumericTable numbers, int threads, Action<string> tell)
{
    // A descent needs only some of the ties. If there are more and none of these descends, the status says so.
    private const int MostTiedNumbers = 1 << 18;

    private Objective objective;
    private RowStore rows = new DoubleRows([], numbers.Columns);
    private RowStore merged = new DoubleRows([], numbers.Columns);
    private int[] labels = [];
    private LocalAssignment? assignment;

    private LocalAssignment Assignment => assignment ?? throw new InvalidOperationException("No centers were assigned.");

    public int Prepare(ShardSetup setup)
    {
        objective = (Objective)setup.Objective;
        RowMatrix scaled = LocalData.Prepare(
            table,
            parser,
            numbers,
            new((Scaling)setup.Scaling, setup.Offsets, setup.Units, setup.Fills),
            objective
        );
        rows = ObjectiveRules.Of(objective).Prepare(scaled.Store, "Row");
        labels = GC.AllocateUninitializedArray<int>(rows.Count);
        return rows.Count;
    }

    public WeightedRows Summarize(int k, int size, ulong seed)
    {
        merged = DistinctRows.Merge(rows, k).Rows;
        RowStore summary = Summary.Draw(Context(null), merged, k, size, labels, new(seed), default);
        return Export(summary, [.. Enumerable.Range(0, summary.Count).Where(row => summary.WeightOf(row) > 0)]);
    }

    public ClusterSums Assign(double[] centers, double? outlierDistance)
    {
        assignment = null;
        assignment = Layout.Exact.Assign(Context(outlierDistance), merged, centers, labels);
        tell($"Descending on the rows of {table.Name} with k = {assignment.Centers.Count}.");
        return Sums();
    }

    public ClusterSums Move(int[] moved, double[] targets)
    {
        var proposal = new Proposal(rows.Columns);
        for (int i = 0; i < moved.Length; i++)
            proposal.Add(moved[i], targets.AsSpan(i * rows.Columns, rows.Columns));
        Assignment.Move(proposal);
        return Sums();
    }

    public ClusterSums Refresh()
    {
        Assignment.Refresh();
        return Sums();
    }

    public ShardTies FindTies()
    {
        IGrouping<int, Tie>[] all = [.. Assignment.FindTies().Ties.GroupBy(tie => tie.Row)];
        int room = MostTiedNumbers;
        IGrouping<int, Tie>[] sent = [.. all.TakeWhile(ties => (room -= rows.Columns + 3 * ties.Count()) >= 0)];
        return new(
            Export(merged, [.. sent.Select(ties => ties.Key)]),
            [.. sent.SelectMany((ties, index) => ties.SelectMany(tie => (int[])[index, tie.Owner, tie.Label]))],
            sent.Length == all.Length
        );
    }

    public WeightedRows CostliestRow(int label) =>
        Assignment.CostliestRow(label) is { } row ? new(row.Values, [row.Weight]) : new([], []);

    public ShardCounts Count(double[] centers, double? outlierDistance)
    {
        var model = new ClusterModel(new RowMatrix(centers, rows.Columns).Store, objective, outlierDistance);
        LabelCounts counts = model.Count(rows, labels, threads);
        return new(counts.Cost, counts.Sizes, counts.Outliers);
    }

    private static WeightedRows Export(RowStore source, int[] ids) =>
        new(source.Select(ids, null).ToArray(), Array.ConvertAll(ids, source.WeightOf));

    private FitContext Context(double? outlierDistance) =>
        new(ObjectiveRules.Of(objective), merged, threads, outlierDistance ?? double.PositiveInfinity);

    private ClusterSums Sums()
    {
        int stride = ClusterSums.Header + rows.Columns;
        double[] values = new double[Assignment.Clusters.Length * stride];
        foreach ((int label, Cluster cluster) in Assignment.Clusters.Index())
        {
            ReadOnlySpan<double> header =
            [
                cluster.Count,
                cluster.Weight,
                cluster.Cost,
                Assignment.States[label].RowsChanged ? 1 : 0,
            ];
            header.CopyTo(values.AsSpan(label * stride));
            cluster.Sums.CopyTo(values.AsSpan(label * stride + ClusterSums.Header));
        }

        return new(values);
    }
}
