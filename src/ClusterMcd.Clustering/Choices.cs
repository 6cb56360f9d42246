namespace ClusterMcd.Clustering;

/// <summary>What a clustering minimizes. Each row counts with its nearest center. Saved models hold these numbers.</summary>
public enum Objective
{
    /// <summary>The weighted sum of squared Euclidean distances. Centers are means.</summary>
    KMeans = 0,

    /// <summary>The weighted sum of Manhattan distances. Centers are medians, column by column.</summary>
    KMedians = 1,

    /// <summary>The weighted sum of Euclidean distances. Centers are geometric medians.</summary>
    Weber = 2,

    /// <summary>The largest Euclidean distance. Centers are those of smallest enclosing balls.</summary>
    KCenter = 3,

    /// <summary>The weighted sum of 1 − cos of the angle between row and center. Centers are unit vectors.</summary>
    Cosine = 4,
}

/// <summary>What a cluster may look like. Saved models hold these numbers.</summary>
public enum Shape
{
    /// <summary>The rows that are nearest to one center.</summary>
    Round = 0,

    /// <summary>
    /// An ellipsoid with its own size, stretch and direction. The cost is the negative classification log-likelihood of normal
    /// distributions, so it may be below 0. It goes with the k-means objective in flat space.
    /// </summary>
    Oval = 1,

    /// <summary>
    /// A union of small round clusters, such as a ring or a band. The cost and the status are those of the small ones.
    /// </summary>
    Free = 2,

    /// <summary>Whichever shape the rows show, of those that the other options allow. Round wins ties. No model has it.</summary>
    Auto = 3,
}

/// <summary>Where rows and centers lie.</summary>
public enum Space
{
    /// <summary>Any number of columns, with the objective's usual distance.</summary>
    Flat,

    /// <summary>
    /// A latitude and a longitude in degrees. Distances are kilometers along great circles of a sphere of radius 6371.0088. It
    /// suits the k-means, Weber and k-center objectives.
    /// </summary>
    Sphere,
}

/// <summary>How hard to search for a good minimum. Every effort ends with the same stationarity check.</summary>
public enum Effort
{
    /// <summary>One start, and then relocations of single centers.</summary>
    Default,

    /// <summary>One start, descended to a stationary point.</summary>
    Fast,

    /// <summary>A population of minima that exchange regions. With a time limit, it uses that time.</summary>
    Thorough,
}

/// <summary>The method, or a classic baseline on the same kernels.</summary>
public enum Algorithm
{
    /// <summary>Codifferential descent.</summary>
    Mcd,

    /// <summary>Greedy k-means++, then Lloyd's steps.</summary>
    Lloyd,

    /// <summary>As <see cref="Lloyd"/>, and then moves of single rows until none lowers the cost.</summary>
    Hartigan,
}
