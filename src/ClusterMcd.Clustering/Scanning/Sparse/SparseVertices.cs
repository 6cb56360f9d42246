using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// The vertices that differ by single sparse rows. Solving sweeps the rows, which finds the vertex and its subproblem's answer at
/// once: the aims of its clusters' sums. Neither λ nor x changes until the step commits the sweep.
/// </summary>
internal sealed class SparseVertices : CenterVertices
{
    /// <summary>
    /// The least gain that counts, as a share of the cost. A smaller one would move a center by rounding noise.
    /// </summary>
    public const double Negligible = 1e-20;

    private readonly SparseAssignment assignment;
    private readonly double tolerance;
    private readonly Sweep sweep;
    private int jumpsSeen = -1;
    private double lastGain;

    public SparseVertices(SparseAssignment assignment, Truncation truncation)
        : base(assignment, truncation.Tolerance)
    {
        this.assignment = assignment;
        tolerance = truncation.Tolerance;
        sweep = new(Context, new SparseMover(assignment, truncation.Mu));
    }

    /// <summary>Lists one vertex, unless the last sweep gained too little and nothing has jumped since.</summary>
    public override int Truncate() => jumpsSeen != assignment.Jumps || lastGain >= tolerance * assignment.Cost ? 1 : 0;

    protected override void SolveInto(Proposal proposal)
    {
        assignment.DiscardSweep();
        jumpsSeen = assignment.Jumps;
        double active = assignment.ActiveGain();
        lastGain = (active > Negligible * assignment.Cost ? active : 0) + SweepAndRevisit();
        proposal.Gain = lastGain;
    }

    protected override void Take(Proposal proposal) => assignment.CommitSweep(proposal.Gain);

    /// <summary>
    /// Sweeps all rows, and then the few that came close to moving, while that gains more for each row than all did.
    /// </summary>
    private double SweepAndRevisit()
    {
        int all = assignment.Rows.Count;
        double first = SweepRows(all, null);
        int[] close = sweep.Offered.Span.ToArray();
        double total = first;
        double last = first;
        while (last > 0 && last * all > first * close.Length)
        {
            last = SweepRows(close.Length, close);
            total += last;
        }

        return total;
    }

    private double SweepRows(int count, int[]? listed)
    {
        assignment.Work += Context.Work.Scan(count, assignment.K);
        return sweep.Run(count, listed);
    }
}
