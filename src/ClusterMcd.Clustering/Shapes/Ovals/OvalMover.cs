using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Moves single rows between ovals, each for its exact gain with both ovals following. It works on copies, and leaves the point
/// alone. A lower bound passes over most rows, since an exact gain takes two factorizations.
/// </summary>
internal sealed class OvalMover : IRowMoves
{
    private readonly OvalAssignment assignment;
    private readonly OvalObjective objective;
    private readonly StandardRows rows;
    private readonly int[] ids;
    private readonly int[] labels;
    private readonly double mu;
    private readonly OvalCluster[] clusters;
    private readonly Scratch?[] scratches;

    private OvalMover(OvalAssignment assignment, int[] ids, int[] labels, double mu)
    {
        this.assignment = assignment;
        this.ids = ids;
        this.labels = labels;
        this.mu = mu;
        objective = assignment.Objective;
        rows = assignment.Scanner.Rows;
        clusters = [.. assignment.Point.Clusters];
        scratches = new Scratch?[assignment.Context.Runner.Threads];
    }

    public int BlockRows => Mahalanobis.BlockRows;

    /// <summary>Sweeps the listed rows once. Returns their new labels, and the gain of the moves.</summary>
    /// <param name="assignment">The point.</param>
    /// <param name="ids">The rows.</param>
    /// <param name="labels">Their present labels.</param>
    /// <param name="mu">The most that a row may cost more where it moves, for each unit of its weight.</param>
    public static (int[] Labels, double Gain) Sweep(OvalAssignment assignment, int[] ids, int[] labels, double mu)
    {
        var mover = new OvalMover(assignment, ids, [.. labels], mu);
        double gain = new Sweep(assignment.Context, mover).Run(ids.Length);
        assignment.Scanner.Work += OvalScanner.WorkOf(ids.Length, 4 * mover.clusters.Length, assignment.Objective.Layout);
        return (mover.labels, gain);
    }

    [MethodImpl(Hot.Path)]
    public int Offer(ReadOnlySpan<int> positions, Span<RowMove> offers, int thread)
    {
        Scratch scratch = ScratchOf(thread);
        double[] block = assignment.Scanner.BlockOf(thread);
        rows.Load(ids.AsSpan(positions[0], positions.Length), block);
        for (int label = 0; label < clusters.Length; label++)
            clusters[label].Gaussian.Squares(block, positions.Length, scratch.Squares.AsSpan(label * BlockRows));

        int count = 0;
        for (int i = 0; i < positions.Length; i++)
        {
            int target = BestTarget(positions[i], scratch.Squares.AsSpan(i), scratch);
            if (target >= 0)
                offers[count++] = new(positions[i], target);
        }

        return count;
    }

    public double TryMove(RowMove move)
    {
        Scratch scratch = ScratchOf(0);
        int from = labels[move.Row];
        if (clusters[move.To].Moments.Count == 0)
            return 0;
        double weight = rows.WeightOf(ids[move.Row]);
        rows.CopyRow(ids[move.Row], scratch.Row);
        double gain = -Change(from, -weight, scratch) - Change(move.To, weight, scratch);
        if (gain <= LeastGain(from, move.To))
            return 0;

        Update(from, scratch.Row, -weight);
        Update(move.To, scratch.Row, weight);
        labels[move.Row] = move.To;
        return gain;
    }

    /// <summary>Returns the cluster to which a row's move gains most, or −1 if none gains.</summary>
    /// <param name="position">The row's place in the sweep.</param>
    /// <param name="squares">Its squared distance from each oval, a block's length apart.</param>
    /// <param name="scratch">This thread's.</param>
    [MethodImpl(Hot.Path)]
    private int BestTarget(int position, ReadOnlySpan<double> squares, Scratch scratch)
    {
        int from = labels[position];
        double weight = rows.WeightOf(ids[position]);
        double ownCost = 0.5 * squares[from * BlockRows] + clusters[from].Gaussian.Offset;
        double leastLeaving = objective.LeastChange(clusters[from], squares[from * BlockRows], -weight);
        double? leaving = null;
        int best = -1;
        double bestGain = 0;
        for (int to = 0; to < clusters.Length; to++)
        {
            double square = squares[to * BlockRows];
            if (to == from || clusters[to].Moments.Count == 0 || 0.5 * square + clusters[to].Gaussian.Offset - ownCost > mu)
                continue;
            if (leastLeaving + objective.LeastChange(clusters[to], square, weight) >= 0)
                continue;
            if (leaving is null)
            {
                rows.CopyRow(ids[position], scratch.Row);
                leaving = Change(from, -weight, scratch);
            }

            double gain = -leaving.Value - Change(to, weight, scratch);
            if (gain > Math.Max(bestGain, LeastGain(from, to)))
            {
                best = to;
                bestGain = gain;
            }
        }

        return best;
    }

    /// <summary>Returns what a cluster's cost rises by when the scratch row joins it, or with a negative weight leaves it.</summary>
    private double Change(int label, double weight, Scratch scratch)
    {
        scratch.Moments.SetTo(clusters[label].Moments);
        scratch.Moments.Update(scratch.Row, weight);
        return objective.Cost(scratch.Moments, scratch.Factor) - clusters[label].Cost;
    }

    private void Update(int label, ReadOnlySpan<double> row, double weight)
    {
        Moments moments = clusters[label].Moments.Copy();
        moments.Update(row, weight);
        clusters[label] = objective.Solve(moments);
    }

    private double LeastGain(int from, int to) => OvalProblem.Rounding * (clusters[from].Cost + clusters[to].Cost);

    private Scratch ScratchOf(int thread) =>
        scratches[thread] ??= new(
            new double[clusters.Length * BlockRows],
            new double[rows.Columns],
            new(objective.Layout),
            new double[objective.Layout.Length]
        );

    private sealed record Scratch(double[] Squares, double[] Row, Moments Moments, double[] Factor);
}
