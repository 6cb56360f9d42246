using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering;

/// <summary>Rows of numbers to cluster, with optional weights. They are checked when the matrix is made.</summary>
public sealed class RowMatrix
{
    /// <summary>The largest size of a value. Squares of larger ones could overflow in a sum.</summary>
    internal const double MaxMagnitude = 1e100;

    /// <summary>The largest weight.</summary>
    internal const double MaxWeight = 1e50;

    /// <summary>Wraps values that are stored row after row. The arrays are not copied, and must not change afterwards.</summary>
    /// <param name="values">Count × <paramref name="columns"/> numbers within ±1e100.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="weights">One number a row, from 0 to 1e50. A row of weight 0 gets a label, but does not shape the fit.</param>
    public RowMatrix(double[] values, int columns, double[]? weights = null)
        : this(values, CountRows(values, columns, weights), columns, weights) { }

    /// <summary>Uses the first <paramref name="count"/> rows of arrays that may be longer.</summary>
    internal RowMatrix(double[] values, int count, int columns, double[]? weights)
    {
        (Values, Count, Columns, Weights) = (values, count, columns, weights);
        LargestMagnitude = Exact.LargestMagnitude(values.AsSpan(0, count * columns));
        if (!(LargestMagnitude <= MaxMagnitude))
        {
            int bad = Array.FindIndex(values, value => !(Math.Abs(value) <= MaxMagnitude));
            Require.That(
                false,
                $"The value in row {bad / columns}, column {bad % columns} (from 0)",
                values[bad],
                "a number within ±1e100"
            );
        }

        for (int row = 0; weights is not null && row < count; row++)
        {
            if (weights[row] is not (>= 0 and <= MaxWeight))
                Require.That(false, $"The weight of row {row} (from 0)", weights[row], "from 0 to 1e50");
        }
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The length of a row.</summary>
    public int Columns { get; }

    internal double[] Values { get; }

    internal double[]? Weights { get; }

    internal double LargestMagnitude { get; }

    /// <summary>One row's values.</summary>
    public ReadOnlySpan<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Values, row * Columns, Columns);
    }

    /// <summary>Copies rows of equal length into a matrix.</summary>
    public static RowMatrix FromRows(IReadOnlyList<IReadOnlyList<double>> rows, IReadOnlyList<double>? weights = null)
    {
        if (rows.Count == 0)
            throw new ArgumentException("There are no rows.");
        int columns = rows[0].Count;
        double[] values = new double[checked(rows.Count * columns)];
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows[row].Count != columns)
                Require.Length(rows[row].Count, columns, $"Row {row} (from 0)");
            for (int column = 0; column < columns; column++)
                values[row * columns + column] = rows[row][column];
        }

        return new(values, columns, weights?.ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double WeightOf(int row) => Weights is null ? 1 : Weights[row];

    /// <summary>A copy of some rows, with new weights.</summary>
    internal RowMatrix Select(ReadOnlySpan<int> rows, double[]? weights)
    {
        double[] values = new double[rows.Length * Columns];
        for (int i = 0; i < rows.Length; i++)
            this[rows[i]].CopyTo(values.AsSpan(i * Columns));
        return new(values, rows.Length, Columns, weights);
    }

    private static int CountRows(double[] values, int columns, double[]? weights)
    {
        ArgumentNullException.ThrowIfNull(values);
        Require.That(columns > 0, nameof(columns), columns, "positive");
        Require.That(values.Length % columns == 0, "The number of values", values.Length, $"a multiple of {columns}");
        if (weights is not null)
            Require.Length(weights.Length, values.Length / columns, nameof(weights));
        return values.Length / columns;
    }
}
