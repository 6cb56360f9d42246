using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// Vertices with a small b > 0: a cluster hands the rows nearest to a boundary to the neighbor behind it. They leave minima
/// at which every active vertex is stuck. A prefix of one row is Hartigan's move.
/// </summary>
internal sealed class BoundaryVertices : IVertexFamily
{
    /// <summary>One row can gain only by moving to a center within this many radii of its own.</summary>
    public const double Reach = 3;

    private readonly LocalAssignment assignment;
    private readonly BoundaryPricer?[] pricers;
    private readonly Transfer[] transfers;
    private readonly double[] targets;
    private readonly bool[] taken;
    private readonly Buffer<int> unpriced = new();
    private readonly Buffer<double> order = new();
    private readonly Action<int, int> price;
    private (double Mu, double Tolerance) current;

    public BoundaryVertices(LocalAssignment assignment, int longestPrefix)
    {
        this.assignment = assignment;
        pricers = new BoundaryPricer?[assignment.Context.Runner.Threads];
        (transfers, taken) = (new Transfer[assignment.Centers.Count], new bool[assignment.Centers.Count]);
        targets = new double[2 * assignment.Centers.Values.Length];
        price = (index, thread) =>
            transfers[unpriced[index]] = (
                pricers[thread] ??= new(assignment, assignment.Context.WorkspaceOf(thread), longestPrefix)
            ).Best(unpriced[index], current.Mu, current.Tolerance, Targets(unpriced[index]));
    }

    /// <summary>Once the assignment has done this much work, the family offers nothing more.</summary>
    public double WorkLimit { get; init; } = double.PositiveInfinity;

    public void Propose(Proposal proposal, double mu, double tolerance)
    {
        if (assignment.Work > WorkLimit)
            return;
        unpriced.Clear();
        long rows = 0;
        for (int label = 0; label < transfers.Length; label++)
        {
            if (assignment.States[label].BoundaryPriced)
                continue;
            unpriced.Add(label);
            rows += assignment.Bags[label].Count;
        }

        current = (mu, tolerance);
        assignment.Context.Runner.For(unpriced.Count, 3 * assignment.Context.ReadWork(rows), price);

        order.Clear();
        foreach (int from in unpriced.Span)
        {
            assignment.Work += transfers[from].Work;
            assignment.States[from].BoundaryPriced = transfers[from].Gain == 0;
            order.Add(-transfers[from].Gain);
        }

        // The best transfers first, and no cluster in two of them, so that their prices add up.
        order.Span.Sort(unpriced.Span);
        Array.Clear(taken);
        int columns = assignment.Context.Columns;
        foreach (int from in unpriced.Span)
        {
            Transfer transfer = transfers[from];
            if (transfer.Gain == 0 || taken[from] || taken[transfer.To])
                continue;
            taken[from] = taken[transfer.To] = true;
            proposal.Add(from, Targets(from)[..columns]);
            proposal.Add(transfer.To, Targets(from)[columns..]);
            proposal.Offset += transfer.Offset;
            proposal.Gain += transfer.Gain;
        }
    }

    private Span<double> Targets(int from) =>
        targets.AsSpan(2 * from * assignment.Context.Columns, 2 * assignment.Context.Columns);
}
