namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>The bounds that let a scan skip a cluster's rows.</summary>
internal struct ClusterBounds
{
    /// <summary>No member is farther from the center than this.</summary>
    public double Radius;

    /// <summary>
    /// A bound on how much any member's gap has shrunk since the start. A gap is how much farther the second nearest center is.
    /// </summary>
    public double Drift;

    /// <summary>Whether its boundary vertices were examined, and nothing near it has changed since.</summary>
    public bool IsBoundaryExhausted;
}
