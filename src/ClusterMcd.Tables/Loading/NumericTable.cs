namespace ClusterMcd.Tables.Loading;

/// <summary>
/// The chosen columns of the rows that are used, in one array, row after row. The arrays may be longer than needed.
/// </summary>
/// <param name="Count">The number of rows.</param>
/// <param name="Columns">The length of a row.</param>
/// <param name="Weights">If there is a weight column.</param>
/// <param name="Skipped">The number of rows left out for missing values.</param>
/// <param name="MissingCells">For each feature, and then for the weight.</param>
public sealed record NumericTable(int Count, int Columns, double[]? Weights, long Skipped, long[] MissingCells)
{
    /// <summary>The numbers, unless they are held in one of the other ways.</summary>
    public double[] Doubles { get; init; } = [];

    /// <summary>The numbers, where the file has no more digits than these hold.</summary>
    public float[]? Floats { get; init; }

    /// <summary>The numbers, where they are mostly zeros.</summary>
    public SparseNumbers? Sparse { get; init; }

    /// <summary>What the user should check.</summary>
    public List<Message> Notes { get; init; } = [];

    /// <summary>Returns one number of rows that are not sparse.</summary>
    internal double At(int row, int column) => Floats?[row * Columns + column] ?? Doubles[row * Columns + column];

    /// <summary>
    /// Returns a reader of any column's values with their weights. The zeros of a sparse column come as one entry.
    /// </summary>
    internal Func<int, IEnumerable<(double Value, double Weight)>> ReadColumns()
    {
        double WeightOf(int row) => Weights?[row] ?? 1;

        if (Sparse is null)
            return column => Enumerable.Range(0, Count).Select(row => (At(row, column), WeightOf(row)));
        SparseNumbers byColumn = Sparse.Transposed(Columns);
        double total = Enumerable.Range(0, Count).Sum(WeightOf);
        return column =>
        {
            (double Value, double Weight)[] stored =
            [
                .. Enumerable
                    .Range(byColumn.Starts[column], byColumn.Starts[column + 1] - byColumn.Starts[column])
                    .Select(entry => (byColumn.Values[entry], WeightOf(byColumn.Columns[entry]))),
            ];
            return stored.Length == Count ? stored : stored.Append((0, total - stored.Sum(entry => entry.Weight)));
        };
    }
}
