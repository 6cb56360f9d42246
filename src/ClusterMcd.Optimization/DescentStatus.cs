namespace ClusterMcd.Optimization;

/// <summary>Why a descent ended. Only <see cref="Stationary"/> makes a claim about the point.</summary>
public enum DescentStatus
{
    /// <summary>Every active vertex was checked, and none offers descent.</summary>
    Stationary,

    /// <summary>Not finished: the iteration limit was reached.</summary>
    IterationLimit,

    /// <summary>Not finished: the time limit was reached.</summary>
    TimeLimit,

    /// <summary>Not finished: the caller canceled.</summary>
    Canceled,

    /// <summary>
    /// A subproblem promises descent, but none of the method's steps delivers it. Often a wrong gradient, or a baseline at a tie.
    /// </summary>
    Stalled,

    /// <summary>No vertex tried offers descent, but the cap on their number cut off an active one.</summary>
    VertexLimit,

    /// <summary>No vertex tried offers descent, but the active vertices here could not all be checked.</summary>
    Unverified,

    /// <summary>The value fell below −1e100, or the point ran beyond ±1e100 while the value fell.</summary>
    Unbounded,

    /// <summary>The value is NaN, or a derivative is NaN or infinite.</summary>
    NotANumber,

    /// <summary>Stopped as asked: a round over the rows gained less than the clustering's tolerance. Nothing was checked.</summary>
    Tolerance,
}
