using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>The row in a slot belongs to another cluster now, at no more than this distance.</summary>
internal readonly record struct RowChange(int Slot, int Label, double Distance);

/// <summary>A run of one cluster's rows, and what scanning it found.</summary>
internal sealed class ScanBlock
{
    public int Label { get; set; }

    public int Start { get; set; }

    public int Count { get; set; }

    /// <summary>A bound on the distance of the rows that stay.</summary>
    public double Radius { get; set; }

    public double Work { get; set; }

    public Buffer<RowChange> Changes { get; } = new();

    public Buffer<Tie> Ties { get; } = new();
}

/// <summary>
/// Finds the rows whose nearest center changed, or is tied. It skips what cannot matter: centers beyond twice a cluster's radius,
/// centers that did not move, and rows whose gap is larger than all the drift since they were last seen. The first is the
/// triangle inequality between centers that Elkan's algorithm uses, and the last is Hamerly's bound, kept as one number a row.
/// </summary>
internal sealed class NeighborScan
{
    /// <summary>A row can prefer only a center within this many radii of its own.</summary>
    public const double CandidateRadii = 2.000001;

    // With less than this much candidates × columns, comparing a row is cheaper than keeping a bound for it.
    private const int BoundsPayFrom = 100;

    // While fewer than one center in this many moved, measuring those one by one beats measuring all in vectors.
    private const int FewMovedOneIn = 4;

    private readonly TileAssignment assignment;
    private readonly FitContext context;
    private readonly List<ScanBlock> spare = [];
    private readonly Buffer<int> movedCenters = new();
    private readonly bool[] moved;
    private readonly Action<int, int> scan;
    private bool seekingTies;
    private long rows;

    public NeighborScan(TileAssignment assignment)
    {
        this.assignment = assignment;
        context = assignment.Context;
        moved = new bool[assignment.Clusters.Length];
        scan = (index, thread) => Scan(Blocks[index], context.WorkspaceOf(thread));
    }

    public Buffer<ScanBlock> Blocks { get; } = new();

    public bool HasMoved(int label) => moved[label];

    /// <summary>Starts a new scan with no clusters in it, after these centers have moved.</summary>
    public void Begin(ReadOnlySpan<int> labels)
    {
        foreach (int label in movedCenters.Span)
            moved[label] = false;
        labels.CopyTo(movedCenters.Resize(labels.Length));
        foreach (int label in labels)
            moved[label] = true;
        Blocks.Clear();
        seekingTies = false;
        rows = 0;
    }

    /// <summary>Adds a cluster's rows to the scan, in blocks.</summary>
    public void Add(int label)
    {
        int count = assignment.Bags[label].Count;
        int size = context.BlockRows;
        rows += count;
        for (int start = 0; start < count; start += size)
        {
            if (spare.Count == Blocks.Count)
                spare.Add(new());
            ScanBlock block = spare[Blocks.Count];
            block.Label = label;
            block.Start = start;
            block.Count = Math.Min(size, count - start);
            Blocks.Add(block);
        }
    }

    /// <summary>Fills each block's changes, and tightens the radii.</summary>
    public void Reassign()
    {
        Run();
        for (int index = 0; index < Blocks.Count; index++)
        {
            ScanBlock block = Blocks[index];
            ref double radius = ref assignment.Bounds[block.Label].Radius;
            radius = block.Start == 0 ? block.Radius : Math.Max(radius, block.Radius);
        }
    }

    /// <summary>Scans all clusters for rows that are just as near to another center.</summary>
    public Tie[] FindTies()
    {
        Begin([]);
        seekingTies = true;
        for (int label = 0; label < moved.Length; label++)
            Add(label);
        Run();
        var ties = new Buffer<Tie>();
        for (int index = 0; index < Blocks.Count; index++)
        {
            foreach (Tie tie in Blocks[index].Ties.Span)
                ties.Add(tie);
        }

        return ties.Span.ToArray();
    }

    private void Run()
    {
        context.Runner.For(Blocks.Count, context.Work.ScanNeighbors(rows, moved.Length), scan);
        for (int index = 0; index < Blocks.Count; index++)
            assignment.Work += Blocks[index].Work;
    }

    /// <summary>
    /// Compares one block's rows with the centers that they could prefer, and records the changes or the ties. Where few rows'
    /// bounds have expired, it gathers and compares only those.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private void Scan(ScanBlock block, Workspace space)
    {
        block.Changes.Clear();
        block.Ties.Clear();
        ClusterBounds bounds = assignment.Bounds[block.Label];
        int measured = CenterGroups.Measured(moved.Length);
        bool onlyMoved = assignment.Journal.IsOpen && !moved[block.Label] && FewMovedOneIn * movedCenters.Count < measured;
        double beyond = onlyMoved
            ? ListMovedCandidates(block.Label, bounds.Radius, space)
            : ListCandidates(block.Label, bounds.Radius, space);
        ReadOnlySpan<int> near = space.Candidates.Span;
        ReadOnlySpan<int> needed = seekingTies || moved[block.Label] ? near : space.MovedCandidates.Span;
        block.Radius = bounds.Radius;
        block.Work = context.Work.ListCandidates(onlyMoved ? 2 * movedCenters.Count : measured);
        if (needed.Length <= (context.HasOutliers ? 0 : 1))
            return;

        // A trial's bounds would not survive its rollback, and its first step voids the old ones.
        bool bounded = !assignment.Journal.IsOpen && near.Length * (context.Columns + 2) >= BoundsPayFrom;
        RowBag bag = assignment.Bags[block.Label];
        Span<float> expiries = bag.Expiries.Slice(block.Start, block.Count);
        float drift = (float)(bounds.Drift * context.FloatScaling.Scale);
        int count = bounded ? ListExpired(expiries, drift * (1 + 3e-7f), space.Slots) : block.Count;
        double gatherWork = context.Work.Gather(count, near.Length);
        bool gather = bounded && gatherWork < context.Work.Scan(block.Count, needed.Length);
        bool renew = gather || (bounded && 2 * needed.Length > near.Length);
        if (!gather)
            count = block.Count;

        ReadOnlySpan<int> ids = bag.Ids.Slice(block.Start, block.Count);
        for (int i = 0; gather && i < count; i++)
            space.Ids[i] = ids[space.Slots[i]];
        if (gather)
            context.FloatScaling.Pack(new Members(assignment.Rows, space.Ids.AsSpan(0, count)), space.Tiles);
        ScanQuery query = context.Query(assignment.Centers, renew ? near : needed);
        query.Own = block.Label;
        query.Beyond = (float)(context.Length(beyond) * context.FloatScaling.Scale * (1 - 3e-7));
        context.Kernel.Scan(gather ? space.Tiles : bag.TilesFrom(block.Start), count, query, space.Scan);
        block.Work += gather ? gatherWork : context.Work.ScanTiles(count, query.Candidates.Length);

        if (!gather)
            block.Radius = space.Scan.Radius / context.FloatScaling.Scale;
        for (int i = 0; renew && i < count; i++)
            expiries[gather ? space.Slots[i] : i] = (space.Scan.Gaps[i] + drift) * (1 - 3e-7f);
        for (int tile = 0; tile < Kernel.Tiles(count); tile++)
        {
            for (uint bits = space.Scan.Suspects[tile]; bits != 0; bits &= bits - 1)
            {
                int i = tile * Kernel.TileRows + BitOperations.TrailingZeroCount(bits);
                int slot = gather ? space.Slots[i] : i;
                if (seekingTies)
                    TiedRows.List(assignment.Centers, assignment.Rows[ids[slot]], ids[slot], block.Label, near, block.Ties);
                else if (space.Scan.Gaps[i] > 0)
                    block.Changes.Add(
                        new(block.Start + slot, space.Scan.Labels[i], space.Scan.Distances[i] / context.FloatScaling.Scale)
                    );
                else
                    SettleExactly(block, block.Start + slot, assignment.Rows[ids[slot]], query.Candidates);
            }
        }
    }

    /// <summary>
    /// Lists the centers that a row of the cluster could prefer, and those of them that moved. Returns the measure to the nearest
    /// other one.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private double ListCandidates(int own, double radius, Workspace space)
    {
        CenterSet centers = assignment.Centers;
        Span<int> near = space.Candidates.Resize(centers.Count);
        Span<int> nearMoved = space.MovedCandidates.Resize(centers.Count);
        bool prunes = own < centers.Count && double.IsFinite(radius);
        NearCenters found = prunes
            ? assignment.Groups.Near(centers[own], CandidateRadii * radius, space)
            : new(centers.All, [], double.PositiveInfinity);
        double cutoff = context.MeasureOfLength(CandidateRadii * radius);
        double beyond = found.Beyond;
        int count = 0;
        int movedCount = 0;
        for (int i = 0; i < found.Labels.Length; i++)
        {
            if (i < found.Measures.Length && found.Measures[i] > cutoff)
            {
                beyond = double.MinNative(beyond, found.Measures[i]);
                continue;
            }

            int center = found.Labels[i];
            near[count++] = center;
            if (moved[center] || center == own)
                nearMoved[movedCount++] = center;
        }

        space.Candidates.Resize(count);
        space.MovedCandidates.Resize(movedCount);
        return beyond;
    }

    /// <summary>Lists only the nearby centers that moved. That is enough for a trial, which keeps no bounds.</summary>
    private double ListMovedCandidates(int own, double radius, Workspace space)
    {
        CenterSet centers = assignment.Centers;
        double cutoff = context.MeasureOfLength(CandidateRadii * radius);
        space.Candidates.Clear();
        space.MovedCandidates.Clear();
        if (own < centers.Count)
            space.MovedCandidates.Add(own);
        foreach (int center in movedCenters.Span)
        {
            if (own == centers.Count || centers.Measure(centers[own], center) <= cutoff)
                space.MovedCandidates.Add(center);
        }

        return 0;
    }

    /// <summary>Writes the slots of the rows whose bound the drift has used up, and returns their number.</summary>
    [MethodImpl(Hot.Path)]
    private static int ListExpired(ReadOnlySpan<float> expiries, float drift, int[] slots)
    {
        int count = 0;
        for (int slot = 0; slot < expiries.Length; slot++)
        {
            slots[count] = slot;
            count += expiries[slot] > drift ? 0 : 1;
        }

        return count;
    }

    /// <summary>Decides in double precision where a row belongs whose label the kernel left in doubt.</summary>
    private void SettleExactly(ScanBlock block, int slot, ReadOnlySpan<double> row, ReadOnlySpan<int> candidates)
    {
        int label = assignment.Centers.NearestOrOwn(row, candidates, block.Label);
        double distance = context.Length(assignment.Centers.Measure(row, label));
        if (label == block.Label)
            block.Radius = Math.Max(block.Radius, distance);
        else
            block.Changes.Add(new(slot, label, distance));
        block.Work += context.Work.Read(candidates.Length);
    }
}
