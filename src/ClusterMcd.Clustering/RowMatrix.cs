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
    /// <param name="weights">
    /// One number a row, from 0 to 1e50. A row of weight 0 gets a label, but does not shape the fit.
    /// </param>
    public RowMatrix(double[] values, int columns, double[]? weights = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        Store = Checked(new DoubleRows(values, CountRows(values.Length, columns, weights), columns, weights));
    }

    internal RowMatrix(RowStore store) => Store = store;

    /// <summary>The number of rows.</summary>
    public int Count => Store.Count;

    /// <summary>The length of a row.</summary>
    public int Columns => Store.Columns;

    /// <summary>Whether weights were given.</summary>
    public bool HasWeights => Store.Weights is not null;

    /// <summary>Whether only the nonzero values are held.</summary>
    public bool IsSparse => Store.IsSparse;

    internal RowStore Store { get; }

    /// <summary>One row's values. They are a copy unless the matrix holds them as doubles.</summary>
    public ReadOnlySpan<double> this[int row]
    {
        get
        {
            RequireRow(row);
            return Store.IsInPlace ? Store[row] : Store[row].ToArray();
        }
    }

    /// <summary>
    /// Wraps the first rows of arrays that may be longer. They must not change while the matrix, or anything made from it, is in
    /// use.
    /// </summary>
    /// <param name="values">At least <paramref name="count"/> × <paramref name="columns"/> numbers, row after row.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="weights">At least one number a row.</param>
    public static RowMatrix FromBuffer(double[] values, int count, int columns, double[]? weights = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        Require.That(columns > 0, nameof(columns), columns, "positive");
        int room = Math.Min(values.Length / columns, weights?.Length ?? int.MaxValue);
        Require.That(count >= 0 && count <= room, nameof(count), count, $"from 0 to the {room} rows that the arrays hold");
        return new(Checked(new DoubleRows(values, count, columns, weights)));
    }

    /// <summary>Wraps floats that are stored row after row. They are not copied, and must not change afterwards.</summary>
    /// <param name="values">Count × <paramref name="columns"/> finite numbers.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="weights">One number a row, from 0 to 1e50.</param>
    public static RowMatrix FromFloats(ReadOnlyMemory<float> values, int columns, double[]? weights = null) =>
        new(Checked(new FloatRows([values], FloatRows.OnePiece, CountRows(values.Length, columns, weights), columns, weights)));

    /// <summary>Wraps vectors of equal length. They are not copied, and must not change afterwards.</summary>
    /// <param name="embeddings">The rows.</param>
    /// <param name="weights">One number a row, from 0 to 1e50.</param>
    public static RowMatrix FromEmbeddings(IEnumerable<ReadOnlyMemory<float>> embeddings, double[]? weights = null)
    {
        ReadOnlyMemory<float>[] rows = [.. embeddings];
        if (rows.Length == 0)
            throw new ArgumentException("There are no rows.");
        int columns = rows[0].Length;
        Require.That(columns > 0, "The length of a row", columns, "positive");
        int uneven = Array.FindIndex(rows, row => row.Length != columns);
        if (uneven >= 0)
            Require.Length(rows[uneven].Length, columns, $"Row {uneven} (from 0)");
        Require.Length(weights?.Length ?? rows.Length, rows.Length, nameof(weights));
        return new(Checked(new FloatRows(rows, 0, rows.Length, columns, weights)));
    }

    /// <summary>Wraps arrays of equal length, one for each row. They are not copied, and must not change afterwards.</summary>
    /// <inheritdoc cref="FromEmbeddings"/>
    public static RowMatrix FromFloatRows(IEnumerable<float[]> embeddings, double[]? weights = null) =>
        FromEmbeddings(embeddings.Select(row => new ReadOnlyMemory<float>(row)), weights);

    /// <summary>Wraps compressed sparse rows. The arrays are not copied, and must not change afterwards.</summary>
    /// <param name="rowStarts">
    /// Where each row's entries start in the next two arrays, from 0, and then where the last one's end.
    /// </param>
    /// <param name="columnIndices">Each entry's column, from 0, and rising within a row.</param>
    /// <param name="values">Each entry's value.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="weights">One number a row, from 0 to 1e50.</param>
    public static RowMatrix FromSparse(
        int[] rowStarts,
        int[] columnIndices,
        double[] values,
        int columns,
        double[]? weights = null
    )
    {
        ArgumentNullException.ThrowIfNull(rowStarts);
        ArgumentNullException.ThrowIfNull(columnIndices);
        ArgumentNullException.ThrowIfNull(values);
        Require.That(columns > 0, nameof(columns), columns, "positive");
        Require.Length(weights?.Length ?? rowStarts.Length - 1, rowStarts.Length - 1, nameof(weights));
        return new(Checked(SparseRows.From(rowStarts, columnIndices, values, columns, weights)));
    }

    /// <summary>Copies rows of equal length into a matrix.</summary>
    public static RowMatrix FromRows(IReadOnlyList<IReadOnlyList<double>> rows, IReadOnlyList<double>? weights = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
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

    /// <summary>A row's weight: 1 unless weights were given.</summary>
    public double WeightOf(int row)
    {
        RequireRow(row);
        return Store.WeightOf(row);
    }

    /// <summary>The rows with these indices, and their weights. They may share this matrix's memory.</summary>
    public RowMatrix Subset(IEnumerable<int> rows)
    {
        int[] ids = [.. rows];
        Array.ForEach(ids, RequireRow);
        return new(Store.Select(ids, HasWeights ? Array.ConvertAll(ids, Store.WeightOf) : null));
    }

    /// <summary>The rows at length 1, as the cosine objective sees them. They may share this matrix's memory.</summary>
    /// <exception cref="ArgumentException">A row is all zeros.</exception>
    public RowMatrix ToUnitLength() => new(Store.ToUnitLength("Row"));

    /// <summary>Returns the store, or throws at its first value or weight that is out of range.</summary>
    private static RowStore Checked(RowStore store)
    {
        for (int row = 0; row < store.Count && !(store.LargestMagnitude <= MaxMagnitude); row++)
        {
            ReadOnlySpan<double> values = store[row];
            for (int column = 0; column < values.Length; column++)
            {
                if (!(Math.Abs(values[column]) <= MaxMagnitude))
                    Require.That(
                        false,
                        $"The value in row {row}, column {column} (from 0)",
                        values[column],
                        "a number within ±1e100"
                    );
            }
        }

        for (int row = 0; row < store.Count && store.Weights is not null; row++)
        {
            if (store.Weights[row] is not (>= 0 and <= MaxWeight))
                Require.That(false, $"The weight of row {row} (from 0)", store.Weights[row], "from 0 to 1e50");
        }

        return store;
    }

    private void RequireRow(int row) =>
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Count, nameof(row));

    private static int CountRows(int numbers, int columns, double[]? weights)
    {
        Require.That(columns > 0, nameof(columns), columns, "positive");
        Require.That(numbers % columns == 0, "The number of values", numbers, $"a multiple of {columns}");
        if (weights is not null)
            Require.Length(weights.Length, numbers / columns, nameof(weights));
        return numbers / columns;
    }
}
