using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// A vector for each cluster, stored column by column, so that a sparse row meets all of them in one step for each nonzero. The
/// vector of a pinned cluster is its center. That of any other is its rows' weighted sum S, and its aim is S / inertia.
/// </summary>
internal sealed class ColumnSums
{
    /// <summary>A bound on the rounding error of a measure, as a share of the two squared lengths that it is made of.</summary>
    public const double Rounding = 1e-12;

    /// <summary>The share of its length to which an aim is known.</summary>
    private const double Resolution = 1e-14;

    /// <summary>A sum that loses this many times what remains of it has too few digits left.</summary>
    private const double Cancellation = 100;
    private const int VectorsAtOnce = 4;

    /// <summary>Columns that are transposed together, so that both sides stay in the cache.</summary>
    private const int TransposedAtOnce = 64;

    private readonly SparseRows rows;
    private readonly ObjectiveRules rules;
    private readonly int stride;
    private readonly double[] table;
    private readonly double[] squares;
    private readonly bool[] isPinned;

    // The measure from a row a to an aim is |a|² + aimSquare − 2 · factor · ⟨a, vector⟩.
    private readonly double[] aimSquares;
    private readonly double[] factors;

    /// <summary>Each cluster's mobility, which is 1 / inertia.</summary>
    private readonly double[] mobilities;

    public ColumnSums(FitContext context, SparseRows rows, int k)
    {
        this.rows = rows;
        rules = context.Objective;
        stride = (k + Lanes - 1) / Lanes * Lanes;
        table = new double[stride * rows.Columns];
        squares = new double[k];
        isPinned = new bool[k];
        Weights = new double[k];
        Counts = new int[k];
        Inertias = new double[k];
        aimSquares = new double[stride];
        factors = new double[stride];
        mobilities = new double[stride];
        Array.Fill(aimSquares, double.PositiveInfinity);
    }

    public double[] Weights { get; }

    public int[] Counts { get; }

    public double[] Inertias { get; }

    /// <summary>
    /// What the last <see cref="MoveToAims"/> left out of its gain, for steps that were tiny beside their centers.
    /// </summary>
    public double UncountedGain { get; private set; }

    private static int Lanes => Vector<double>.Count;

    /// <summary>Returns the squared length of a cluster's aim.</summary>
    public double AimSquareOf(int label) => aimSquares[label];

    /// <summary>Empties all clusters, and pins the first ones to their centers.</summary>
    [MethodImpl(Hot.Path)]
    public void Restart(CenterSet centers, int pinned)
    {
        if (pinned < squares.Length)
            Array.Clear(table);
        for (int first = 0; first < rows.Columns; first += TransposedAtOnce)
        {
            for (int label = 0; label < pinned; label++)
            {
                ReadOnlySpan<double> center = centers[label];
                for (int column = first; column < Math.Min(center.Length, first + TransposedAtOnce); column++)
                    table[column * stride + label] = center[column];
            }
        }

        Array.Clear(Weights);
        Array.Clear(Counts);
        for (int label = 0; label < squares.Length; label++)
        {
            isPinned[label] = label < pinned;
            squares[label] = isPinned[label] ? Exact.Dot(centers[label], centers[label]) : 0;
            Derive(label);
        }
    }

    /// <summary>
    /// Adds a row, or removes it with its weight negated. Returns false if what remains has lost too many digits.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public bool Add(int row, int label, double weight)
    {
        Counts[label] += weight > 0 ? 1 : -1;
        Weights[label] += weight;
        if (isPinned[label])
            return true;
        ReadOnlySpan<int> columns = rows.IndicesOf(row);
        ReadOnlySpan<double> values = rows.ValuesOf(row);
        double growth = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            ref double sum = ref table[columns[i] * stride + label];
            growth += weight * values[i] * (2 * sum + weight * values[i]);
            sum += weight * values[i];
        }

        squares[label] = Math.Max(0, squares[label] + growth);
        Derive(label);
        return -growth <= Cancellation * squares[label] && -weight <= Cancellation * Weights[label];
    }

    /// <summary>Returns the squared distance from a row to a cluster's aim.</summary>
    [MethodImpl(Hot.Path)]
    public double Measure(int row, int label)
    {
        ReadOnlySpan<int> columns = rows.IndicesOf(row);
        ReadOnlySpan<double> values = rows.ValuesOf(row);
        double dot = 0;
        for (int i = 0; i < columns.Length; i++)
            dot += values[i] * table[columns[i] * stride + label];
        return Math.Max(0, rows.SquareOf(row) + aimSquares[label] - 2 * factors[label] * dot);
    }

    /// <summary>
    /// Lists the clusters whose measure from a row is below threshold · (1 + weight / inertia), or may be so but for rounding.
    /// These are all that the row could join for less than it would cost at that threshold. Returns their number.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public int FindNear(int row, double threshold, double weight, Span<(int Label, double Measure)> found)
    {
        ReadOnlySpan<int> columns = rows.IndicesOf(row);
        ReadOnlySpan<double> values = rows.ValuesOf(row);
        ReadOnlySpan<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(table);
        int vectors = stride / Lanes;
        int count = 0;
        var query = new Query(rows.SquareOf(row), threshold, weight);
        int at = 0;
        for (; at + VectorsAtOnce <= vectors; at += VectorsAtOnce)
        {
            Vector<double> first = default, second = default, third = default, fourth = default;
            for (int i = 0; i < columns.Length; i++)
            {
                ReadOnlySpan<Vector<double>> part = all.Slice(columns[i] * vectors + at, VectorsAtOnce);
                var value = new Vector<double>(values[i]);
                first += value * part[0];
                second += value * part[1];
                third += value * part[2];
                fourth += value * part[3];
            }

            count = Sift(query, first, at, found, count);
            count = Sift(query, second, at + 1, found, count);
            count = Sift(query, third, at + 2, found, count);
            count = Sift(query, fourth, at + 3, found, count);
        }

        for (; at < vectors; at++)
        {
            Vector<double> dots = default;
            for (int i = 0; i < columns.Length; i++)
                dots += values[i] * all[columns[i] * vectors + at];
            count = Sift(query, dots, at, found, count);
        }

        return count;
    }

    /// <summary>
    /// Writes the aims of the clusters that have one, each over its center. Returns how much that lowers their costs.
    /// </summary>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="write">False to leave them, and only find the gain.</param>
    [MethodImpl(Hot.Path)]
    public double MoveToAims(Span<double> centers, bool write)
    {
        double[] steps = new double[squares.Length];
        for (int first = 0; first < rows.Columns; first += TransposedAtOnce)
        {
            for (int label = 0; label < squares.Length; label++)
            {
                if (isPinned[label] || Inertias[label] == 0)
                    continue;
                double square = 0;
                int count = Math.Min(TransposedAtOnce, rows.Columns - first);
                Span<double> center = centers.Slice(label * rows.Columns + first, count);
                for (int i = 0; i < center.Length; i++)
                {
                    double aim = table[(first + i) * stride + label] * factors[label];
                    square += Exact.IsRounding(center[i], aim) ? 0 : (aim - center[i]) * (aim - center[i]);
                    if (write)
                        center[i] = aim;
                }

                steps[label] += square;
            }
        }

        // A step that only rounds a center anew would send rows back and forth between centers that nearly coincide.
        double gain = 0;
        UncountedGain = 0;
        for (int label = 0; label < steps.Length; label++)
        {
            double own = steps[label] > 0 ? rules.CostAt(Inertias[label] * steps[label]) : 0;
            if (steps[label] > Resolution * Resolution * aimSquares[label])
                gain += own;
            else
                UncountedGain += own;
        }

        return gain;
    }

    /// <summary>Appends the clusters of one vector that are within the query's threshold, and returns the new count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sift(in Query query, Vector<double> dots, int vector, Span<(int Label, double Measure)> found, int count)
    {
        int first = vector * Lanes;
        Vector<double> lengths = new Vector<double>(aimSquares, first) + query.Square;
        Vector<double> pulls = 2 * new Vector<double>(factors, first) * dots;
        Vector<long> near = Vector.LessThanOrEqual(
            lengths * (1 - Rounding) - pulls,
            query.Threshold + query.Slope * new Vector<double>(mobilities, first)
        );
        if (near == Vector<long>.Zero)
            return count;
        for (int lane = 0; lane < Lanes && first + lane < squares.Length; lane++)
        {
            if (near[lane] != 0)
                found[count++] = (first + lane, Math.Max(0, lengths[lane] - pulls[lane]));
        }

        return count;
    }

    /// <summary>
    /// Recomputes a cluster's inertia and what follows from it. A cluster without an aim, such as an empty one, takes any row for
    /// nothing.
    /// </summary>
    private void Derive(int label)
    {
        double inertia = Counts[label] > 0 && Weights[label] > 0 ? rules.InertiaOf(Weights[label], squares[label]) : 0;
        Inertias[label] = isPinned[label] ? double.PositiveInfinity : inertia;
        if (isPinned[label])
            factors[label] = 1;
        else
            factors[label] = inertia > 0 ? 1 / inertia : 0;
        mobilities[label] = Math.Min(1e200, 1 / Inertias[label]);
        aimSquares[label] = squares[label] * factors[label] * factors[label];
    }

    private readonly struct Query(double square, double threshold, double weight)
    {
        public Vector<double> Square { get; } = new(square);

        public Vector<double> Threshold { get; } = new(threshold);

        public Vector<double> Slope { get; } = new(weight == 0 ? 0 : threshold * weight);
    }
}
