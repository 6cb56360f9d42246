using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Distributed.Workers;

/// <summary>One shard's part in one fit. It keeps an assignment of its rows, whose centers the coordinator moves.</summary>
/// <param name="scaled">The rows in the units of the fit.</param>
/// <param name="hasFloats">Whether they are held in single precision.</param>
/// <param name="objective">The objective.</param>
/// <param name="space">Where the rows lie.</param>
/// <param name="threads">The most threads to use.</param>
/// <param name="begins">Told the name of each stage.</param>
internal sealed class ShardFit(
    RowStore scaled,
    bool hasFloats,
    Objective objective,
    Space space,
    int threads,
    Action<string> begins
)
{
    // A descent needs only some of the ties. If there are more and none of these descends, the status says so.
    private const int MostTiedNumbers = 1 << 18;

    private readonly ObjectiveRules rules = ObjectiveRules.Of(objective, space);
    private readonly int[] labels = GC.AllocateUninitializedArray<int>(scaled.Count);
    private Assignment? assignment;

    public ShardSize Size { get; } = new(scaled.Count, scaled.Weights?.Take(scaled.Count).Sum() ?? scaled.Count, hasFloats);

    private RowStore Prepared => field ??= rules.Prepare(scaled, "Row");

    private RowStore Rows => field ??= Prepared.InPlaceIfSmall();

    private RowStore Merged => field ??= DistinctRows.Merge(Rows, 1).Rows;

    private Assignment Assignment => assignment ?? throw new InvalidOperationException("No centers were assigned.");

    public WeightedRows Gather(int first, int rows) => WeightedRows.Of(scaled, [.. Enumerable.Range(first, rows)], hasFloats);

    public WeightedRows DrawCoreset(int k, int size, ulong seed)
    {
        begins("Summarizing");
        var context = new FitContext(rules, Merged, threads);
        Assigner assigner = Assigner.For(context, Merged, AssignmentRule.NearestCenter, k);
        RowStore coreset = assigner.Sample(context, new(k, size, labels, new(seed), default)).Rows;
        int[] weighty = [.. Enumerable.Range(0, coreset.Count).Where(row => coreset.WeightOf(row) > 0)];

        // Rows that the objective has changed no longer fit in single precision.
        return WeightedRows.Of(coreset, weighty, hasFloats && Prepared == scaled);
    }

    public ClusterSums Assign(ReadOnlySpan<double> centers, double outlierDistance)
    {
        begins("Descending on");
        assignment = null;
        int k = centers.Length / Rows.Columns;
        var context = new FitContext(rules, Merged, threads, outlierDistance) { FixedCount = k };
        assignment = Scanner.For(context, Merged, k).AssignShard(context, Merged, centers, labels);
        return Sums();
    }

    public ClusterSums Move(int[] moved, ReadOnlySpan<double> targets)
    {
        var proposal = new Proposal(Rows.Columns);
        for (int i = 0; i < moved.Length; i++)
            proposal.Add(moved[i], targets.Slice(i * Rows.Columns, Rows.Columns));
        Assignment.Follow(proposal);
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
        IGrouping<int, Tie>[] sent = [.. all.TakeWhile(ties => (room -= Rows.Columns + 3 * ties.Count()) >= 0)];
        return new(
            WeightedRows.Of(Merged, [.. sent.Select(ties => ties.Key)]),
            [.. sent.SelectMany((ties, index) => ties.SelectMany(tie => (int[])[index, tie.Owner, tie.Label]))],
            sent.Length == all.Length
        );
    }

    public WeightedRows CostliestRow(int label) =>
        Assignment.CostliestRow(label) is { } row ? new(Packed.Of(row.Values), false, [row.Weight]) : new(Packed.Of([]), false, []);

    public ShardCounts Count(ReadOnlySpan<double> centers, double? outlierDistance)
    {
        begins("Counting");
        var model = new ClusterModel(new RowMatrix(centers.ToArray(), scaled.Columns).Store, objective, outlierDistance, space);
        LabelCounts counts = model.Count(Rows, labels, threads);
        return new(counts.Cost, counts.Sizes, counts.Outliers);
    }

    private ClusterSums Sums()
    {
        int stride = ClusterSums.Header + Assignment.Clusters[0].SumsLength;
        var values = Packed.Rent(Assignment.Clusters.Length * stride);
        foreach ((int label, Cluster cluster) in Assignment.Clusters.Index())
        {
            Span<double> sums = values.Doubles.Slice(label * stride, stride);
            sums[0] = cluster.Count;
            sums[1] = cluster.Weight;
            sums[2] = cluster.Cost;
            sums[3] = Assignment.States[label].RowsChanged ? 1 : 0;
            cluster.ExportSums(sums[ClusterSums.Header..]);
            Assignment.States[label].RowsChanged = false;
        }

        return new(values);
    }
}
