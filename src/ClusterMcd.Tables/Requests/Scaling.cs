namespace ClusterMcd.Tables.Requests;

/// <summary>How the columns are put on a common scale.</summary>
public enum Scaling
{
    None,
    Standard,
    MinMax,
}
