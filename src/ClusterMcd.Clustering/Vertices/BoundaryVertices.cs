using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// Vertices with a small b > 0: a cluster hands the rows nearest to a boundary to the neighbor behind it. They leave minima
/// at which every active vertex is stuck. A prefix of one row is Hartigan's move.
/// </summary>
internal sealed class BoundaryVertices : CenterVertices
{
    private readonly LocalAssignment assignment;
    private readonly IBoundaries boundaries;
    private readonly Truncation truncation;
    private readonly BoundarySearch?[] searches;
    private readonly BoundaryOffer[] offers;
    private readonly bool[] taken;
    private readonly Buffer<int> unexamined = new();
    private readonly Buffer<double> order = new();
    private readonly Action<int, int> list;
    private readonly Action<int, int> solve;
    private double solveWork;

    public BoundaryVertices(LocalAssignment assignment, IBoundaries boundaries, Truncation truncation)
        : base(assignment, truncation.Tolerance)
    {
        this.assignment = assignment;
        this.boundaries = boundaries;
        this.truncation = truncation;
        searches = new BoundarySearch?[Context.Runner.Threads];
        taken = new bool[assignment.Centers.Count];
        offers = new BoundaryOffer[assignment.Centers.Count];
        for (int label = 0; label < offers.Length; label++)
            offers[label] = new(Context.Columns);
        list = (index, thread) => SearchOf(thread).List(unexamined[index], offers[unexamined[index]]);
        solve = (index, thread) => SearchOf(thread).Solve(unexamined[index], offers[unexamined[index]], LeastGain);
    }

    /// <summary>Lists the vertices of the clusters near which something has changed.</summary>
    public override int Truncate()
    {
        if (assignment.Work > truncation.WorkCap)
            return 0;
        unexamined.Clear();
        long rows = 0;
        for (int label = 0; label < offers.Length; label++)
        {
            if (boundaries.IsExhausted(label))
                continue;
            unexamined.Add(label);
            rows += assignment.MembersOf(label).Count;
        }

        double work = Context.Work.Survey(rows);
        Context.Runner.For(unexamined.Count, work, list);
        solveWork = Context.Objective.IsSummable ? 0 : work;
        return unexamined.Count > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
        Context.Runner.For(unexamined.Count, solveWork, solve);
        order.Clear();
        foreach (int from in unexamined.Span)
        {
            assignment.Work += offers[from].Work;
            if (offers[from].Best.Gain == 0)
                boundaries.MarkExhausted(from);
            order.Add(-offers[from].Best.Gain);
        }

        // The best transfers first, and no cluster in two of them, so that their gains add up.
        order.Span.Sort(unexamined.Span);
        Array.Clear(taken);
        foreach (int from in unexamined.Span)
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

    private BoundarySearch SearchOf(int thread) => searches[thread] ??= new(assignment, boundaries, thread, truncation);
}
