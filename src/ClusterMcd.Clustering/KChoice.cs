using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering;

/// <summary>A comparison of several numbers of clusters.</summary>
public sealed class KChoice
{
    internal KChoice(ClusteringResult best, IReadOnlyList<KCandidate> candidates, RangeEnd end)
    {
        Best = best;
        Candidates = candidates;
        End = end;
    }

    /// <summary>The fit with the highest silhouette.</summary>
    public ClusteringResult Best { get; }

    /// <summary>Each k that was tried, in rising order.</summary>
    public IReadOnlyList<KCandidate> Candidates { get; }

    /// <summary>Why no larger k was tried.</summary>
    public RangeEnd End { get; }
}

/// <summary>One k of a <see cref="KChoice"/>.</summary>
public sealed class KCandidate
{
    internal KCandidate(ClusteringResult result, ClusterIndices indices)
    {
        K = result.Centers.Length;
        Cost = result.Cost;
        Status = result.Status;
        Indices = indices;
    }

    /// <summary>The number of clusters.</summary>
    public int K { get; }

    /// <inheritdoc cref="ClusteringResult.Cost"/>
    public double Cost { get; }

    /// <inheritdoc cref="ClusteringResult.Status"/>
    public DescentStatus Status { get; }

    /// <summary>How well its labels separate the rows.</summary>
    public ClusterIndices Indices { get; }
}

/// <summary>Why a range of k ended.</summary>
public enum RangeEnd
{
    /// <summary>Every k was tried.</summary>
    Complete,

    /// <summary>The time limit, which the values of k share, was used up.</summary>
    TimeLimit,

    /// <summary>The caller canceled.</summary>
    Canceled,

    /// <summary>There are too few distinct rows for the next k.</summary>
    TooFewRows,
}
