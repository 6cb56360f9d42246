using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>
/// The R of a QR factorization of independent sparse columns D, updated as columns come and go. Each column of R is kept from
/// its first entry that is not 0, so a chain of columns in their natural order costs no more than its length.
/// </summary>
internal sealed class EdgeFactor(int dimension)
{
    /// <summary>A column that lies within this angle of the others' span depends on them.</summary>
    private const double Dependence = 1e-10;

    /// <summary>Below this squared sine, a difference of squares has lost too many digits, and the residual is formed.</summary>
    private const double Cancellation = 1e-4;

    private readonly List<Column> columns = [];
    private readonly double[] scattered = new double[dimension];
    private double[] cosines = [];
    private double[] sines = [];

    public int Count => columns.Count;

    /// <summary>The number of entries that are kept.</summary>
    public long Envelope { get; private set; }

    public void Clear()
    {
        columns.Clear();
        Envelope = 0;
    }

    /// <summary>Appends a column, unless it depends on the others. Then it returns the z with Dz = column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[]? TryAppend(Sparse edge)
    {
        int first = 0;
        while (first < Count && !(columns[first].Edge.First <= edge.Last && columns[first].Edge.Last >= edge.First))
            first++;
        double[] entries = new double[Count - first + 1];
        edge.AddTo(scattered, 1);
        for (int j = first; j < Count; j++)
        {
            Sparse other = columns[j].Edge;
            entries[j - first] = other.First <= edge.Last && other.Last >= edge.First ? other.Dot(scattered) : 0;
        }

        foreach (int index in edge.Indices)
            scattered[index] = 0;
        Span<double> above = entries.AsSpan(..^1);
        SolveTransposed(above, first);
        double square = Dense.Dot(edge.Values, edge.Values);
        double rest = square - Dense.Dot(above, above);
        if (rest > Cancellation * square && Count < dimension)
        {
            entries[^1] = Math.Sqrt(rest);
            Add(new(edge, first, entries));
            return null;
        }

        return AppendCarefully(edge, first, above);
    }

    /// <summary>Rotates the later columns back to a triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(int removed)
    {
        Envelope -= removed - columns[removed].First + 1;
        columns.RemoveAt(removed);
        if (cosines.Length < Count)
        {
            cosines = new double[2 * Count];
            sines = new double[2 * Count];
        }

        for (int j = removed; j < Count; j++)
        {
            // A column that starts below the removed row gains an entry above, and so starts where its rows now do.
            Column column = columns[j];
            double[] entries = column.Entries;
            int oldFirst = column.First;
            int row = Math.Max(removed, oldFirst - 1);
            column.First = Math.Min(oldFirst, row);
            double carried = row >= oldFirst ? entries[row - oldFirst] : 0;
            for (; row < j; row++)
            {
                double below = entries[row + 1 - oldFirst];
                entries[row - column.First] = cosines[row] * carried + sines[row] * below;
                carried = cosines[row] * below - sines[row] * carried;
            }

            double last = entries[j + 1 - oldFirst];
            double diagonal = Math.Sqrt(carried * carried + last * last);
            cosines[j] = carried / diagonal;
            sines[j] = last / diagonal;
            entries[j - column.First] = diagonal;
            Envelope -= column.First == oldFirst ? 1 : 0;
        }
    }

    /// <summary>Solves DᵀDz = right, in place.</summary>
    public void Solve(Span<double> right)
    {
        SolveTransposed(right, 0);
        SolveUpper(right);
    }

    private void Add(Column column)
    {
        columns.Add(column);
        Envelope += column.Entries.Length;
    }

    /// <summary>Björck's corrected seminormal equations, which are as accurate as a Q would be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[]? AppendCarefully(Sparse edge, int first, ReadOnlySpan<double> above)
    {
        double[] entries = new double[Count + 1];
        above.CopyTo(entries.AsSpan(first));
        double[] z = entries[..^1];
        SolveUpper(z);
        double[] residual = new double[dimension];
        edge.AddTo(residual, 1);
        Subtract(residual, z);

        double[] correction = new double[Count];
        for (int j = 0; j < Count; j++)
            correction[j] = columns[j].Edge.Dot(residual);
        SolveTransposed(correction, 0);
        Dense.Add(entries, 1, correction);
        SolveUpper(correction);
        Dense.Add(z, 1, correction);
        Subtract(residual, correction);

        double floor = Dependence * edge.Norm;
        entries[^1] = Dense.Norm(residual);
        if (entries[^1] > floor && Count < dimension)
        {
            Add(new(edge, first, entries[first..]));
            return null;
        }

        for (int j = 0; j < Count; j++)
            z[j] = Math.Abs(z[j]) * columns[j].Norm <= floor / 10 ? 0 : z[j];
        return z;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(Span<double> residual, ReadOnlySpan<double> z)
    {
        for (int j = 0; j < z.Length; j++)
        {
            if (z[j] != 0)
                columns[j].Edge.AddTo(residual, -z[j]);
        }
    }

    /// <summary>Solves Rᵀz = right in place, for a right side that is 0 before <paramref name="start"/> and given from there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveTransposed(Span<double> right, int start)
    {
        for (int j = start; j < Count; j++)
        {
            Column column = columns[j];
            int from = Math.Max(column.First, start);
            double known = Dense.Dot(column.Entries.AsSpan(from - column.First, j - from), right[(from - start)..]);
            right[j - start] = (right[j - start] - known) / column.Entries[j - column.First];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveUpper(Span<double> right)
    {
        for (int j = Count - 1; j >= 0; j--)
        {
            if (right[j] == 0)
                continue;
            Column column = columns[j];
            right[j] /= column.Entries[j - column.First];
            Dense.Add(right[column.First..], -right[j], column.Entries.AsSpan(0, j - column.First));
        }
    }

    private sealed class Column(Sparse edge, int first, double[] entries)
    {
        public Sparse Edge { get; } = edge;

        public double Norm { get; } = edge.Norm;

        /// <summary>The row of the first entry.</summary>
        public int First { get; set; } = first;

        /// <summary>Down to the diagonal. The array may go on.</summary>
        public double[] Entries { get; } = entries;
    }
}
