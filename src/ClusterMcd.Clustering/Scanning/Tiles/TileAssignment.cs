using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning.Batches;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>Rows in tiles, cluster by cluster. A move costs the neighborhood of the centers that moved, not a pass.</summary>
internal sealed class TileAssignment : LocalAssignment
{
    /// <summary>The tolerance of the descents between batches of jumps, as a share of a cluster's cost.</summary>
    private const double RoughTolerance = 1e-3;

    private readonly TileSearch search;
    private readonly NeighborScan neighborScan;
    private readonly Buffer<int> unsettled = new();

    /// <summary>For each center, the measure to the nearest one that moved in this step.</summary>
    private readonly double[] nearestMoved;
    private readonly Action<int, int> settle;
    private readonly Func<int, double> reachOf;
    private readonly bool[] wasRead;

    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public TileAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers, int[]? labels = null)
        : base(context, rows, centers)
    {
        Bounds = new ClusterBounds[Clusters.Length];
        Bags = new RowBag[Clusters.Length];
        for (int label = 0; label < Bags.Length; label++)
            Bags[label] = new(context.Columns);
        search = TileScanner.SearchFor(context, rows.Count, Centers.Count);
        Groups = new(context, Centers);
        neighborScan = new(this);
        Journal = new(this);
        nearestMoved = new double[Centers.PaddedCount];
        wasRead = new bool[Clusters.Length];
        reachOf = label => TileBoundaries.NeighborRadii * Bounds[label].Radius;
        settle = (index, _) =>
        {
            int label = unsettled[index];
            wasRead[label] = Clusters[label].Settle(MembersOf(label));
        };
        Reset(centers, labels);
    }

    public ClusterBounds[] Bounds { get; }

    public RowBag[] Bags { get; }

    public Journal Journal { get; }

    /// <summary>Finds the centers near a point. Centers move only through it.</summary>
    public CenterGroups Groups { get; }

    public override Members MembersOf(int label) => new(Rows, Bags[label].Ids);

    public override CenterVertices[] Vertices(Truncation truncation)
    {
        // Between batches, the many small steps at the end of a descent would be undone by the next.
        if (search == TileSearch.BatchesOnly && truncation.Tolerance > 0)
            truncation = truncation with { Tolerance = Math.Max(RoughTolerance, truncation.Tolerance) };
        return truncation.Mu > 0
            ? [.. base.Vertices(truncation), new BoundaryVertices(this, new TileBoundaries(this), truncation)]
            : base.Vertices(truncation);
    }

    public override RelocationPlanner CreatePlanner()
    {
        if (search == TileSearch.SingleJumps)
            return new SingleJumpPlanner(this);
        var batches = new SplitPlanner(this, new TileBoundaries(this));
        return search == TileSearch.BatchesOnly ? batches : new BatchesFirstPlanner(batches, new SingleJumpPlanner(this));
    }

    public override void BeginTrial() => Journal.Open();

    public override void EndTrial(bool keep)
    {
        if (keep)
        {
            Journal.Commit();
            return;
        }

        Journal.Rollback();
        Total();
    }

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        Centers.SetAll(centers);
        Groups.Regroup();
        labels ??= GC.AllocateUninitializedArray<int>(Rows.Count);
        TileLabeler.Label(Context, Rows, Centers, labels);

        int[] sizes = new int[Clusters.Length];
        for (int row = 0; row < Rows.Count; row++)
            sizes[labels[row]] += Rows.WeightOf(row) > 0 ? 1 : 0;
        for (int label = 0; label < Bags.Length; label++)
            Bags[label].Reset(sizes[label]);
        int[] filled = new int[Clusters.Length];
        for (int row = 0; row < Rows.Count; row++)
        {
            if (Rows.WeightOf(row) > 0)
                Bags[labels[row]].Ids[filled[labels[row]]++] = row;
        }

        Context.Runner.For(Clusters.Length, Context.Work.Survey(Rows.Count), (label, _) => Load(label));
        Work += Context.Work.Load(Rows.Count, CenterGroups.Measured(Centers.Count));
        Total();
    }

    protected override void Reassign(Proposal proposal)
    {
        MoveCenters(proposal);
        foreach (ref ClusterState state in States.AsSpan())
            state.RowsChanged = false;
        neighborScan.Reassign();

        // Backward, so that filling a gap with a bag's last row never disturbs a slot that is still to come.
        for (int index = neighborScan.Blocks.Count - 1; index >= 0; index--)
        {
            ScanBlock block = neighborScan.Blocks[index];
            foreach (RowChange change in block.Changes.Span)
                Rows.Prefetch(Bags[block.Label].Ids[change.Slot]);
            for (int i = block.Changes.Count - 1; i >= 0; i--)
                Transfer(block.Label, block.Changes[i]);
            Work += Context.Work.Transfer(block.Changes.Count);
        }

        SettleClusters();
    }

    public override void Refresh()
    {
        Context.Runner.For(Clusters.Length, Context.Work.Read(Rows.Count), (label, _) =>
        {
            if (States[label].Updated)
                Clusters[label].Rebuild(MembersOf(label));
            States[label].Updated = false;
            States[label].Solve = SolveState.Unsolved;
        });
        Total();
    }

    public override TiedRows FindTies() => new(Rows, neighborScan.FindTies());

    /// <summary>Packs the rows of a cluster's bag into tiles, and computes its sums and its radius afresh.</summary>
    [MethodImpl(Hot.Path)]
    private void Load(int label)
    {
        if (label < Centers.Count)
            Centers[label].CopyTo(Clusters[label].Center);
        Bags[label].Pack(Rows, Context.FloatScaling);
        Clusters[label].Rebuild(MembersOf(label));
        double farthest = 0;
        Members members = MembersOf(label);
        for (int i = 0; i < members.Count; i++)
            farthest = double.MaxNative(farthest, Centers.Measure(members[i], label));
        States[label] = default;
        Bounds[label] = new() { Radius = Context.Length(farthest) };
    }

    /// <summary>Moves the centers, loosens the bounds by as much, and tells the scan which clusters may lose rows.</summary>
    [MethodImpl(Hot.Path)]
    private void MoveCenters(Proposal proposal)
    {
        neighborScan.Begin(proposal.Labels.Span);
        double largest = 0;
        for (int i = 0; i < proposal.Labels.Count; i++)
        {
            int label = proposal.Labels[i];
            double shift = Context.Length(Centers.Measure(proposal.Target(i), label));
            Journal.SaveCluster(label);
            Clusters[label].MoveTo(proposal.Target(i));
            Groups.Move(label, proposal.Target(i));
            Bounds[label].Radius += shift;
            Bounds[label].Drift += shift;
            States[label].Updated = true;
            largest = Math.Max(largest, shift);
        }

        Groups.RegroupIfLoose();

        // When most centers moved, finding the few clusters that they cannot affect costs more than it saves.
        bool everywhere = 2 * proposal.Labels.Count > Centers.Count;
        Array.Fill(nearestMoved, everywhere ? 0 : double.PositiveInfinity);
        if (!everywhere)
            Groups.KeepNearest(proposal.Labels.Span, reachOf, nearestMoved, Context.WorkspaceOf(0));

        for (int label = 0; label < States.Length; label++)
        {
            ref ClusterBounds bounds = ref Bounds[label];
            bounds.Drift += largest;
            double nearest = label < Centers.Count ? nearestMoved[label] : 0;
            if (nearest > Context.MeasureOfLength(TileBoundaries.NeighborRadii * bounds.Radius))
                continue;
            bounds.IsBoundaryExhausted = false;
            if (nearest <= Context.MeasureOfLength(NeighborScan.CandidateRadii * bounds.Radius))
                neighborScan.Add(label);
        }

        Work += Context.Work.Step(proposal.Labels.Count, Centers.Count, CenterGroups.Measured(Centers.Count));
    }

    /// <summary>Moves one row from a cluster to the one that the scan found for it.</summary>
    [MethodImpl(Hot.Path)]
    private void Transfer(int from, RowChange change)
    {
        int to = change.Label;
        int id = Bags[from].Ids[change.Slot];
        ReadOnlySpan<double> row = Rows[id];
        Open(from);
        Open(to);
        Bags[from].RemoveAt(change.Slot);
        Bags[to].Add(id, row, Context.FloatScaling);
        Clusters[from].Add(row, -Rows.WeightOf(id));
        Clusters[to].Add(row, Rows.WeightOf(id));
        Bounds[to].Radius = double.MaxNative(Bounds[to].Radius, change.Distance);
    }

    /// <summary>Prepares a cluster for rows to come or go: it is saved for a rollback, and marked as changed.</summary>
    private void Open(int label)
    {
        ref ClusterState state = ref States[label];
        if (state.RowsChanged)
            return;
        Journal.SaveRows(label);
        state = new() { RowsChanged = true, Updated = true };
        Bounds[label].IsBoundaryExhausted = false;
    }

    /// <summary>Lets the clusters that changed rebuild any sums that they can no longer trust, and recomputes the cost.</summary>
    private void SettleClusters()
    {
        unsettled.Clear();
        long rows = 0;
        for (int label = 0; label < States.Length; label++)
        {
            if (!States[label].RowsChanged && !neighborScan.HasMoved(label))
                continue;
            unsettled.Add(label);
            rows += Bags[label].Count;
        }

        Context.Runner.For(unsettled.Count, Context.Objective.IsSummable ? 0 : Context.Work.Read(rows), settle);
        foreach (int label in unsettled.Span)
            Work += wasRead[label] ? Context.Work.Read(Bags[label].Count) : 0;
        Total();
    }
}
