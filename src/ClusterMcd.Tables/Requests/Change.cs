namespace ClusterMcd.Tables.Requests;

/// <summary>A change to one setting of a request, which advice or an error proposes.</summary>
/// <param name="Setting">The setting that it changes.</param>
public abstract record Change(Setting Setting);

/// <summary>A change to which numbers are taken from a table, or to how they are prepared.</summary>
public abstract record DataChange(Setting Setting) : Change(Setting)
{
    /// <summary>Returns the request with this change made.</summary>
    public abstract DataRequest ApplyTo(DataRequest request);
}
