using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// The vertices within the shortlists. A <see cref="Sweep"/> finds the vertex, the clusters that changed solve their subproblems,
/// and the step moves their centers. After it, the lists are renewed if that would gain more than further sweeps.
/// </summary>
internal sealed class ShortlistVertices : CenterVertices, IRowMoves
{

    /// <summary>
    /// A pass waits until sweeps gain this many times less for their work than the round has. Fresh lists gain less than the
    /// round before them did.
    /// </summary>
    private const double Patience = 2;

    private readonly ShortlistAssignment assignment;
    private readonly Truncation truncation;
    private readonly RunningMeans means;
    private readonly ShortlistMover?[] movers;
    private readonly Sweep sweep;
    private readonly Buffer<int> unsolved = new();
    private readonly Improvement[] improvements;
    private readonly double[] targets;
    private int jumpsSeen = -1;
    private double lastGain;
    private double workBeforeSweep;
    private double costAtPass;
    private double workAtPass;

    public ShortlistVertices(ShortlistAssignment assignment, Truncation truncation)
        : base(assignment, truncation.Tolerance)
    {
        this.assignment = assignment;
        this.truncation = truncation;
        means = new(assignment);
        movers = new ShortlistMover?[Context.Runner.Threads];
        improvements = new Improvement[assignment.Centers.Count];
        targets = new double[assignment.Centers.Values.Length];
        sweep = new(Context, this);
    }

    public int BlockRows => 128;

    /// <summary>Lists one vertex, unless the last sweep gained too little and nothing has jumped since.</summary>
    public override int Truncate()
    {
        bool hasJumped = jumpsSeen != assignment.Jumps;

        // The tolerance is a share of all of f here, since a sweep cannot leave out the clusters that have little to gain.
        return hasJumped || lastGain >= truncation.Tolerance * assignment.Cost ? 1 : 0;
    }

    /// <summary>Sweeps the rows once, and leaves the centers where they are. Returns the least that the moves gain.</summary>
    public double MoveRows()
    {
        bool hasJumped = jumpsSeen != assignment.Jumps;
        jumpsSeen = assignment.Jumps;
        if (hasJumped)
            StartRound();
        workBeforeSweep = assignment.Work;
        Context.Runner.For(improvements.Length, Context.Work.Read(improvements.Length), (label, thread) =>
        {
            // A center that follows its rows stepped to its running mean. Any other may have stepped away from it.
            if (hasJumped || assignment.States[label].Solve != SolveState.Settled || double.IsInfinity(means.Inertias[label]))
                means.Update(label, MoverOf(thread).Scratch);
        });

        double gain = sweep.Run(assignment.Rows.Count);
        BookSweepWork();
        assignment.Settle();
        return gain;
    }

    public int Offer(ReadOnlySpan<int> rows, Span<RowMove> offers, int thread) => MoverOf(thread).Offer(rows, offers);

    public double TryMove(RowMove move) => MoverOf(0).TryMove(move.Row, move.To);

    protected override void SolveInto(Proposal proposal)
    {
        double sweptGain = MoveRows();
        int moves = sweep.Moved;
        unsolved.Clear();
        for (int label = 0; label < improvements.Length; label++)
        {
            if (assignment.States[label].Solve != SolveState.Settled)
                unsolved.Add(label);
        }

        // While rows still change hands, solving a subproblem to the end would be wasted.
        double tolerance = moves > 0 ? double.PositiveInfinity : LeastGain;
        bool readsRows = !Context.Objective.IsSummable;
        if (readsRows)
            assignment.Group();
        double work = readsRows ? Context.Work.Read(assignment.Rows.Count) : unsolved.Count * Context.Work.Solve(0, 0);
        Context.Runner.For(unsolved.Count, work, (i, _) =>
        {
            int label = unsolved[i];
            Members members = readsRows ? assignment.MembersOf(label) : default;
            improvements[label] = assignment.Clusters[label].Solve(members, Target(label), tolerance);
        });

        double gain = 0;
        foreach (int label in unsolved.Span)
        {
            Cluster cluster = assignment.Clusters[label];
            Improvement improvement = improvements[label];
            assignment.Work += Context.Work.Solve(improvement.Passes, cluster.Count);

            // The rows that moved were judged with their centers following, so those must follow however little it gains.
            if (improvement.Gain <= (moves > 0 ? 0 : cluster.Negligible))
            {
                assignment.States[label].Solve = SolveState.Settled;
                continue;
            }

            proposal.Add(label, Target(label), improvement.IsFinal ? StepKind.Final : StepKind.Plain);
            gain += improvement.Gain;
        }

        // A difference of totals can drown a small gain, which the gains of the single moves still show.
        proposal.Offset = moves > 0 ? Context.Objective.Policy.Total(assignment.Clusters) - assignment.Cost : 0;
        proposal.Gain = Math.Max(gain - proposal.Offset, sweptGain);
    }

    /// <summary>
    /// Moves the centers. Then it renews the lists if the sweep gained less for its work than the whole round since the last
    /// pass has, with another pass counted in.
    /// </summary>
    protected override void Take(Proposal proposal)
    {
        double before = assignment.Cost;
        assignment.MoveCenters(proposal);
        double sweepWork = assignment.Work - workBeforeSweep;
        double roundWork = assignment.Work - workAtPass + assignment.EstimatePassWork();
        if (Patience * proposal.Gain / sweepWork < (costAtPass - assignment.Cost) / roundWork)
        {
            StartRound();
            assignment.Renew();
            workAtPass = assignment.Work;
            lastGain = double.PositiveInfinity;
            return;
        }

        lastGain = Math.Max(proposal.Gain, before - assignment.Cost);
    }

    /// <summary>Notes the cost and the work at the start of a round, which lasts from one pass to the next.</summary>
    private void StartRound()
    {
        costAtPass = assignment.Cost;
        workAtPass = assignment.Work;
    }

    /// <summary>Adds the work that the movers did in the last sweep to the assignment's.</summary>
    private void BookSweepWork()
    {
        long listsRead = 0;
        long measured = 0;
        foreach (ShortlistMover mover in movers.OfType<ShortlistMover>())
        {
            listsRead += mover.ListsRead;
            measured += mover.Measured;
            mover.ListsRead = 0;
            mover.Measured = 0;
        }

        assignment.Work += Context.Work.Sweep(assignment.Rows.Count, listsRead, measured, sweep.Moved);
    }

    private Span<double> Target(int label) => targets.AsSpan(label * Context.Columns, Context.Columns);

    private ShortlistMover MoverOf(int thread) => movers[thread] ??= new(assignment, means, truncation.Mu);
}
