using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// Vertices with a large b, many at once. Clusters that are cheap to lose hand their rows on, and each starts anew: with the rows
/// that a center on one column's axis would win, or else with a costly row. The batch descends, and stays only if f fell.
/// </summary>
internal sealed class AxisPlanner(SparseAssignment assignment, ClusteringProblem problem, Deadline deadline) : IRelocation
{
    /// <summary>The first batch moves one of this many centers. Each failure halves it.</summary>
    private const int CentersPerMover = 8;

    /// <summary>A round that gains less than this share of f counts as a failure.</summary>
    private const double GainThatMatters = 2e-4;

    private readonly FitContext context = assignment.Context;
    private readonly SparseRows rows = assignment.Sparse;
    private readonly CenterDescent loop = new(deadline);
    private readonly double[] measures = new double[assignment.Rows.Count];
    private readonly (int Label, double Measure)[] heirs = new (int, double)[assignment.Rows.Count];

    /// <summary>It ends when its rounds stop paying, and then counts all trials as used.</summary>
    public int Run(int trials, int patience, double work, SeededRandom random, Action<int>? report = null)
    {
        double start = assignment.Work;
        int free = assignment.K - context.FixedCount;
        HashSet<int> triedColumns = [];
        for (int movers = Math.Min(free, 1 + free / CentersPerMover), round = 1; movers > 0 && assignment.K > 1; round++)
        {
            if (assignment.Work > start + work || problem.Value <= 0 || deadline.Passed)
                break;
            double incumbent = problem.Value;
            int[] before = [.. assignment.Labels];
            Relabel(movers, triedColumns, random);
            assignment.Jump();
            loop.Run(problem);
            if (!context.Objective.Policy.Accepts(problem.Value, incumbent))
            {
                before.CopyTo(assignment.Labels, 0);
                assignment.Jump();
            }

            movers = problem.Value > incumbent * (1 - GainThatMatters) ? movers / 2 : movers;
            report?.Invoke(trials - trials / (round + 1));
        }

        return trials;
    }

    [MethodImpl(Hot.Path)]
    private void Relabel(int movers, HashSet<int> triedColumns, SeededRandom random)
    {
        int[] labels = assignment.Labels;
        double[] losses = FindHeirs();
        int[] givers =
        [
            .. Enumerable
                .Range(context.FixedCount, assignment.K - context.FixedCount)
                .OrderBy(label => losses[label] * (1 + random.NextDouble() / 4))
                .Take(movers),
        ];
        (double[] places, double[] gains) = PriceAxes();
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
            (int Label, double Measure) best = gives[labels[row]] ? heirs[row] : (labels[row], measures[row]);
            ReadOnlySpan<int> indices = rows.IndicesOf(row);
            for (int i = 0; i < indices.Length; i++)
            {
                if (takers[indices[i]] >= 0 && AxisMeasure(row, i, places) < best.Measure)
                    best = (takers[indices[i]], AxisMeasure(row, i, places));
            }

            labels[row] = best.Label;
        }

        foreach (int giver in givers.Skip(columns.Length))
            labels[DrawCostlyRow(random)] = giver;
    }

    /// <summary>Finds each row's next best cluster, and returns what it would cost to hand each cluster's rows to theirs.</summary>
    private double[] FindHeirs()
    {
        int[] labels = assignment.Labels;
        double[] losses = new double[assignment.K + 1];
        context.Runner.For((rows.Count + SparsePass.BlockRows - 1) / SparsePass.BlockRows, double.PositiveInfinity, (block, _) =>
        {
            var near = new (int, double)[assignment.K];
            for (int row = block * SparsePass.BlockRows; row < Math.Min(rows.Count, (block + 1) * SparsePass.BlockRows); row++)
                FindHeir(row, near);
        });
        for (int row = 0; row < labels.Length; row++)
            losses[labels[row]] += context.Objective.RowCost(heirs[row].Measure - measures[row], rows.WeightOf(row));
        assignment.Work += context.Work.Scan(rows.Count, assignment.K);
        return losses;
    }

    [MethodImpl(Hot.Path)]
    private void FindHeir(int row, Span<(int Label, double Measure)> near)
    {
        int own = assignment.Labels[row];
        int guess = heirs[row].Label == own || heirs[row].Label == assignment.K ? (own + 1) % assignment.K : heirs[row].Label;
        measures[row] = assignment.MeasureOf(row, own);
        heirs[row] = (assignment.K, context.Ceiling);
        foreach (
            (int Label, double Measure) other in near[..assignment.Sums.FindNear(row, assignment.MeasureOf(row, guess), 0, near)]
        )
        {
            if (other.Label != own && other.Measure < heirs[row].Measure && assignment.Sums.Inertias[other.Label] > 0)
                heirs[row] = other;
        }

        if (double.IsInfinity(heirs[row].Measure))
            heirs[row] = (own, measures[row]);
    }

    /// <summary>For each column, the best place on its axis for the rows that have it, and what a center there would gain.</summary>
    [MethodImpl(Hot.Path)]
    private (double[] Places, double[] Gains) PriceAxes()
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
            places[column] /= places[column] == 0 ? 1 : context.Objective.InertiaOf(weights[column], places[column] * places[column]);
        double[] gains = new double[rows.Columns];
        for (int row = 0; row < rows.Count; row++)
        {
            ReadOnlySpan<int> indices = rows.IndicesOf(row);
            for (int i = 0; i < indices.Length; i++)
                gains[indices[i]] += rows.WeightOf(row) * Math.Max(0, measures[row] - AxisMeasure(row, i, places));
        }

        return (places, gains);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AxisMeasure(int row, int entry, double[] places)
    {
        double place = places[rows.IndicesOf(row)[entry]];
        return rows.SquareOf(row) + place * (place - 2 * rows.ValuesOf(row)[entry]);
    }

    private int DrawCostlyRow(SeededRandom random)
    {
        double left = random.NextDouble() * measures.Select((measure, row) => measure * rows.WeightOf(row)).Sum();
        int row = 0;
        while (row < rows.Count - 1 && (left -= measures[row] * rows.WeightOf(row)) >= 0)
            row++;
        return row;
    }
}
