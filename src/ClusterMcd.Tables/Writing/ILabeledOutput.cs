namespace ClusterMcd.Tables.Writing;

/// <summary>
/// A copy of a table with each row's cluster and distance added. It is given a batch of rows, and then their labels.
/// </summary>
public interface ILabeledOutput : IDisposable
{
    /// <summary>Whether the rows that wait for their labels take enough memory to end the batch.</summary>
    bool IsFull { get; }

    /// <summary>An array's numbers are no use to read, so its rows are shown by their position, and need not be given.</summary>
    void Take(IRowCursor row);

    /// <summary>Null for a row that has no cluster.</summary>
    void Write(IReadOnlyList<RowLabel?> labels);

    /// <summary>Without it, disposing leaves the output incomplete.</summary>
    void Finish();

    /// <summary>The names of the added columns, which differ from the table's own.</summary>
    internal static string[] AddedNames(ITable table) => Column.UniqueNames([.. table.Names, "cluster", "distance"])[^2..];
}

/// <param name="Cluster">From 1, or 0 for an outlier.</param>
/// <param name="Distance">To the nearest center.</param>
public readonly record struct RowLabel(int Cluster, double Distance);
