namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>What lets a scan pass over a cluster's rows.</summary>
internal struct ClusterBounds
{
    /// <summary>No member is farther from the center than this.</summary>
    public double Radius;

    /// <summary>A bound on how much any member's gap has shrunk since the start.</summary>
    public double Drift;

    /// <summary>Whether its boundary vertices were priced, and nothing near it has changed since.</summary>
    public bool IsBoundaryExhausted;
}
