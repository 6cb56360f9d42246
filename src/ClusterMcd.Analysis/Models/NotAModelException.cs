using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Models;

/// <summary>Says that a file is no model at all, so that the program can add how to make one or where to name it.</summary>
public sealed class NotAModelException(Message explanation, Exception? cause = null) : DataException(explanation, cause)
{
    /// <summary>
    /// Whether the file is JSON of another kind. Otherwise it may be a table that was named in the model's place.
    /// </summary>
    public required bool IsJson { get; init; }
}
