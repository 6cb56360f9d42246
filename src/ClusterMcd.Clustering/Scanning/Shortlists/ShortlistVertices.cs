using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// The vertices within the shortlists. A sweep goes through the rows, and changes λ wherever one row's move lowers the price.
/// The centers stay meanwhile: the step is that of the vertex at which the sweep ends.
/// </summary>
internal sealed class ShortlistVertices : CenterVertices
{
    /// <summary>Threads price this many blocks against the same aims. Their moves are then priced again and made, in order.</summary>
    private const int BlocksAtOnce = 16;
    private const int BlockRows = 128;

    /// <summary>Fresh lists gain less than the round before them did, so a pass waits until sweeps are this much worse.</summary>
    private const double Patience = 2;

    private readonly ShortlistAssignment assignment;
    private readonly Truncation truncation;
    private readonly RunningMeans aims;
    private readonly ShortlistMoves?[] pricers;
    private readonly Buffer<(int Row, int To)>[] offers = new Buffer<(int, int)>[BlocksAtOnce];
    private readonly Buffer<int> unsolved = new();
    private readonly Improvement[] improvements;
    private readonly double[] targets;
    private int jumpsSeen = -1;
    private int moves;
    private double provenGain;
    private double lastGain;
    private double workBeforeSweep;
    private double costAtPass;
    private double workAtPass;

    public ShortlistVertices(ShortlistAssignment assignment, Truncation truncation)
        : base(assignment, truncation.Tolerance)
    {
        this.assignment = assignment;
        this.truncation = truncation;
        aims = new(assignment);
        pricers = new ShortlistMoves?[Context.Runner.Threads];
        improvements = new Improvement[assignment.Centers.Count];
        targets = new double[assignment.Centers.Values.Length];
        for (int block = 0; block < offers.Length; block++)
            offers[block] = new();
    }

    public override int Truncate()
    {
        bool jumped = jumpsSeen != assignment.Jumps;

        // The tolerance is a share of all of f here, since a sweep cannot leave out the clusters that have little to gain.
        if (jumped)
            StartRound();
        else if (lastGain < truncation.Tolerance * assignment.Cost)
            return 0;
        jumpsSeen = assignment.Jumps;

        workBeforeSweep = assignment.Work;
        Context.Runner.For(improvements.Length, Context.Work.Read(improvements.Length), (label, thread) =>
        {
            // A center that follows its rows stepped to its aim. Any other may have stepped away from it.
            if (jumped || assignment.States[label].Solve != SolveState.Settled || double.IsInfinity(aims.Inertias[label]))
                aims.Update(label, PricerOf(thread).Scratch);
        });
        Sweep();
        assignment.Settle();

        unsolved.Clear();
        for (int label = 0; label < improvements.Length; label++)
        {
            if (assignment.States[label].Solve != SolveState.Settled)
                unsolved.Add(label);
        }

        return moves > 0 || unsolved.Count > 0 ? 1 : 0;
    }

    protected override void SolveInto(Proposal proposal)
    {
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

            // The rows that moved were priced with their centers following, so those must follow however little it gains.
            if (improvement.Gain <= (moves > 0 ? 0 : cluster.Negligible))
            {
                assignment.States[label].Solve = SolveState.Settled;
                continue;
            }

            proposal.Add(label, Target(label), improvement.IsFinal ? StepKind.Final : StepKind.Plain);
            gain += improvement.Gain;
        }

        // A difference of totals can drown a small gain, which the prices of the moves still prove.
        proposal.Offset = moves > 0 ? Context.Objective.Policy.Total(assignment.Clusters) - assignment.Cost : 0;
        proposal.Gain = Math.Max(gain - proposal.Offset, provenGain);
    }

    /// <summary>A pass is due once a sweep gains less for its work than the round has, with that pass counted in.</summary>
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

    private void StartRound()
    {
        costAtPass = assignment.Cost;
        workAtPass = assignment.Work;
    }

    [MethodImpl(Hot.Path)]
    private void Sweep()
    {
        moves = 0;
        provenGain = 0;
        int rows = assignment.Rows.Count;
        int first = 0;
        Action<int, int> price = (block, thread) => Price(first + block * BlockRows, offers[block], PricerOf(thread));
        for (; first < rows && !Context.Deadline.Passed; first += BlocksAtOnce * BlockRows)
        {
            int blocks = Math.Min(BlocksAtOnce, (rows - first + BlockRows - 1) / BlockRows);
            Context.Runner.For(blocks, double.PositiveInfinity, price);
            for (int block = 0; block < blocks; block++)
            {
                foreach ((int row, int to) in offers[block].Span)
                {
                    double gain = PricerOf(0).TryMove(row, to);
                    provenGain += gain;
                    moves += gain > 0 ? 1 : 0;
                }
            }
        }

        long listsRead = 0;
        long measured = 0;
        foreach (ShortlistMoves pricer in pricers.OfType<ShortlistMoves>())
        {
            listsRead += pricer.ListsRead;
            measured += pricer.Measured;
            pricer.ListsRead = 0;
            pricer.Measured = 0;
        }

        assignment.Work += Context.Work.Sweep(rows, listsRead, measured, moves);
    }

    [MethodImpl(Hot.Path)]
    private void Price(int start, Buffer<(int, int)> found, ShortlistMoves pricer)
    {
        RowStore rows = assignment.Rows;
        Span<int> suspects = stackalloc int[BlockRows];
        int count = 0;
        for (int row = start; row < Math.Min(rows.Count, start + BlockRows); row++)
        {
            suspects[count] = row;
            count += !assignment.Lists.IsResting(row) && rows.WeightOf(row) > 0 && pricer.MayMove(row) ? 1 : 0;
        }

        found.Clear();
        for (int i = 0; i < count; i++)
        {
            if (i + 1 < count)
                rows.Prefetch(suspects[i + 1]);
            int to = pricer.Best(suspects[i]);
            if (to != assignment.Labels[suspects[i]])
                found.Add((suspects[i], to));
        }
    }

    private Span<double> Target(int label) => targets.AsSpan(label * Context.Columns, Context.Columns);

    private ShortlistMoves PricerOf(int thread) => pricers[thread] ??= new(assignment, aims, truncation.Mu);
}
