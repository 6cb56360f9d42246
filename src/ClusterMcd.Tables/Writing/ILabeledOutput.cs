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
}

/// <summary>Which columns a labeled copy adds: the cluster, the distance, and maybe the confidence.</summary>
public readonly record struct LabelColumns(bool HasConfidence)
{
    /// <summary>Returns their names, which differ from the table's own.</summary>
    public string[] NamesFor(ITable table)
    {
        string[] added = HasConfidence ? ["cluster", "distance", "confidence"] : ["cluster", "distance"];
        return Column.UniqueNames([.. table.Names, .. added])[^added.Length..];
    }
}

/// <param name="Cluster">From 1, or 0 for an outlier.</param>
/// <param name="Distance">To the nearest center.</param>
/// <param name="Confidence">From 0 to 1, if it was asked for.</param>
public readonly record struct RowLabel(int Cluster, double Distance, double? Confidence = null);
