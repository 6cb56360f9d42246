using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments.Tiles;

/// <summary>
/// Vertices with a small b > 0: a cluster hands the rows nearest to a boundary to the neighbor behind it. They leave minima
/// at which every active vertex is stuck. A prefix of one row is Hartigan's move.
/// </summary>
internal sealed class BoundaryVertices : CenterVertices
{
    /// <summary>One row can gain only by moving to a center within this many radii of its own.</summary>
    public const double Reach = 3;

    private readonly TileAssignment tiles;
    private readonly Truncation truncation;
    private readonly BoundaryPricer?[] pricers;
    private readonly BoundaryOffer[] offers;
    private readonly bool[] taken;
    private readonly Buffer<int> unpriced = new();
    private readonly Buffer<double> order = new();
    private readonly Action<int, int> list;
    private readonly Action<int, int> solve;
    private double solveWork;

    public BoundaryVertices(TileAssignment assignment, Truncation truncation)
        : base(assignment, truncation.Tolerance)
    {
        tiles = assignment;
        this.truncation = truncation;
        pricers = new BoundaryPricer?[Context.Runner.Threads];
        taken = new bool[assignment.Centers.Count];
        offers = new BoundaryOffer[assignment.Centers.Count];
        for (int label = 0; label < offers.Length; label++)
            offers[label] = new(Context.Columns);
        list = (index, thread) => PricerOf(thread).List(unpriced[index], offers[unpriced[index]]);
        solve = (index, thread) => PricerOf(thread).Solve(unpriced[index], offers[unpriced[index]], LeastGain);
    }

    /// <summary>Lists the vertices of the clusters near which something has changed.</summary>
    public override int Truncate()
    {
        if (tiles.Work > truncation.WorkLimit)
            return 0;
        unpriced.Clear();
        long rows = 0;
        for (int label = 0; label < offers.Length; label++)
        {
            if (tiles.Bounds[label].BoundaryPriced)
                continue;
            unpriced.Add(label);
            rows += tiles.Bags[label].Count;
        }

        double work = 3 * Context.Work.Read(rows);
        Context.Runner.For(unpriced.Count, work, list);
        solveWork = Context.Objective.IsSummable ? 0 : work;
        return unpriced.Count > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
        Context.Runner.For(unpriced.Count, solveWork, solve);
        order.Clear();
        foreach (int from in unpriced.Span)
        {
            tiles.Work += offers[from].Work;
            tiles.Bounds[from].BoundaryPriced = offers[from].Best.Gain == 0;
            order.Add(-offers[from].Best.Gain);
        }

        // The best transfers first, and no cluster in two of them, so that their prices add up.
        order.Span.Sort(unpriced.Span);
        Array.Clear(taken);
        foreach (int from in unpriced.Span)
        {
            Transfer transfer = offers[from].Best;
            if (transfer.Gain == 0 || taken[from] || taken[transfer.To])
                continue;
            taken[from] = true;
            taken[transfer.To] = true;
            proposal.Add(from, offers[from].Targets.AsSpan(0, Context.Columns));
            proposal.Add(transfer.To, offers[from].Targets.AsSpan(Context.Columns));
            proposal.Offset += transfer.Offset;
            proposal.Gain += transfer.Gain;
        }
    }

    private BoundaryPricer PricerOf(int thread) => pricers[thread] ??= new(tiles, Context.WorkspaceOf(thread), truncation);
}
