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
}
