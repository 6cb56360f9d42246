using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// Proposes many jumps at once for sparse rows, as moves of rows. Clusters that are cheap to lose hand their rows on, and each
/// starts anew: with the rows that a center on one column's axis would win, or else with a costly row.
/// </summary>
internal sealed class AxisPlanner : RelocationPlanner
{
    /// <summary>The first round moves one of this many centers. Each failure halves their number.</summary>
    private const int CentersPerMover = 8;

    /// <summary>A round that gains less than this share of f counts as a failure.</summary>
    private const double GainThatMatters = 2e-4;

    private readonly SparseAssignment assignment;
    private readonly FitContext context;
    private readonly SparseRows rows;
    private readonly HashSet<int> triedColumns = [];

    // For each row, its measure in its own cluster, and the next best cluster with its measure there.
    private readonly double[] measures;
    private readonly (int Label, double Measure)[] runnersUp;

    private int movers;
    private int rounds;

    public AxisPlanner(SparseAssignment assignment)
    {
        this.assignment = assignment;
        context = assignment.Context;
        rows = assignment.Sparse;
        measures = new double[rows.Count];
        runnersUp = new (int, double)[rows.Count];
        int free = assignment.K - context.FixedCount;
        movers = assignment.K > 1 ? Math.Min(free, 1 + free / CentersPerMover) : 0;
    }

    public override double ShareUsed => movers == 0 ? 1 : rounds / (rounds + 1.0);

    public override void Learn(bool isKept, double gainedShare)
    {
        rounds++;
        if (gainedShare < GainThatMatters)
            movers /= 2;
    }

    [MethodImpl(Hot.Path)]
    public override void Propose(Proposal jump, SeededRandom random)
    {
        int[] labels = assignment.Labels;
        double[] losses = FindRunnersUp();
        int[] givers =
        [
            .. Enumerable
                .Range(context.FixedCount, assignment.K - context.FixedCount)
                .OrderBy(label => losses[label] * (1 + random.NextDouble() / 4))
                .Take(movers),
        ];
        (double[] places, double[] gains) = RateAxes();
        int[] columns =
        [
            .. Enumerable
                .Range(0, rows.Columns)
                .Where(column => gains[column] > 0 && !triedColumns.Contains(column))
                .OrderByDescending(column => gains[column])
                .Take(movers),
        ];
        triedColumns.UnionWith(columns);
        int[] takers = new int[rows.Columns];
        Array.Fill(takers, -1);
        foreach ((int column, int giver) in columns.Zip(givers))
            takers[column] = giver;

        bool[] gives = new bool[assignment.K + 1];
        Array.ForEach(givers, giver => gives[giver] = true);
        for (int row = 0; row < labels.Length; row++)
        {
            (int Label, double Measure) best = gives[labels[row]] ? runnersUp[row] : (labels[row], measures[row]);
            ReadOnlySpan<int> indices = rows.IndicesOf(row);
            for (int i = 0; i < indices.Length; i++)
            {
                if (takers[indices[i]] >= 0 && AxisMeasure(row, i, places) < best.Measure)
                    best = (takers[indices[i]], AxisMeasure(row, i, places));
            }

            if (best.Label != labels[row])
                jump.RowMoves.Add(new(row, best.Label));
        }

        foreach (int giver in givers.Skip(columns.Length))
            jump.RowMoves.Add(new(DrawCostlyRow(random), giver));
    }

    /// <summary>
    /// Finds each row's next best cluster, and returns what it would cost to hand each cluster's rows to theirs.
    /// </summary>
    private double[] FindRunnersUp()
    {
        int[] labels = assignment.Labels;
        double[] losses = new double[assignment.K + 1];
        context.Runner.For((rows.Count + SparsePass.BlockRows - 1) / SparsePass.BlockRows, double.PositiveInfinity, (block, _) =>
        {
            var near = new (int, double)[assignment.K];
            for (int row = block * SparsePass.BlockRows; row < Math.Min(rows.Count, (block + 1) * SparsePass.BlockRows); row++)
                FindRunnerUp(row, near);
        });
        for (int row = 0; row < labels.Length; row++)
            losses[labels[row]] += context.Objective.RowCost(runnersUp[row].Measure - measures[row], rows.WeightOf(row));
        assignment.Work += context.Work.Scan(rows.Count, assignment.K);
        return losses;
    }

    [MethodImpl(Hot.Path)]
    private void FindRunnerUp(int row, Span<(int Label, double Measure)> near)
    {
        int own = assignment.Labels[row];
        int guess = runnersUp[row].Label;
        if (guess == own || guess == assignment.K)
            guess = (own + 1) % assignment.K;
        measures[row] = assignment.MeasureOf(row, own);
        runnersUp[row] = (assignment.K, context.Ceiling);
        int count = assignment.Sums.FindNear(row, assignment.MeasureOf(row, guess), 0, near);
        foreach ((int Label, double Measure) other in near[..count])
        {
            if (other.Label != own && other.Measure < runnersUp[row].Measure && assignment.Sums.Inertias[other.Label] > 0)
                runnersUp[row] = other;
        }

        if (double.IsInfinity(runnersUp[row].Measure))
            runnersUp[row] = (own, measures[row]);
    }

    /// <summary>
    /// Finds, for each column, the best place on its axis for the rows that have it, and what a center there would gain.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private (double[] Places, double[] Gains) RateAxes()
    {
        double[] places = new double[rows.Columns];
        double[] weights = new double[rows.Columns];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.AddTo(row, rows.WeightOf(row), places);
            foreach (int column in rows.IndicesOf(row))
                weights[column] += rows.WeightOf(row);
        }

        for (int column = 0; column < places.Length; column++)
        {
            double sum = places[column];
            places[column] /= sum == 0 ? 1 : context.Objective.InertiaOf(weights[column], sum * sum);
        }
        double[] gains = new double[rows.Columns];
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<int> indices = rows.IndicesOf(row);
            for (int i = 0; i < indices.Length; i++)
                gains[indices[i]] += rows.WeightOf(row) * Math.Max(0, measures[row] - AxisMeasure(row, i, places));
        }

        return (places, gains);
    }

    /// <summary>Returns the measure from a row to the place on the axis of one of its entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AxisMeasure(int row, int entry, double[] places)
    {
        double place = places[rows.IndicesOf(row)[entry]];
        return rows.SquareOf(row) + place * (place - 2 * rows.ValuesOf(row)[entry]);
    }

    /// <summary>Draws a row in proportion to its cost.</summary>
    private int DrawCostlyRow(SeededRandom random)
    {
        double left = random.NextDouble() * measures.Select((measure, row) => measure * rows.WeightOf(row)).Sum();
        for (int row = 0; row < rows.Count - 1; row++)
        {
            left -= measures[row] * rows.WeightOf(row);
            if (left < 0)
                return row;
        }

        return rows.Count - 1;
    }
}
