namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>How a search in tiles goes about it, by the number of centers and the work of a scan.</summary>
internal enum TileSearch
{
    /// <summary>One jump at a time.</summary>
    SingleJumps,

    /// <summary>Jumps in batches while those pay, and then one at a time.</summary>
    BatchesFirst,

    /// <summary>Batches alone, with rough descents between them. The time would not reach to try each center even once.</summary>
    BatchesOnly,
}
