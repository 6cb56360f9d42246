using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>All rows of a fit, prepared for its objective. They are in this process, or on workers.</summary>
internal interface IRowSource
{
    long Count { get; }

    bool HasWeights { get; }

    /// <summary>Whether <see cref="RowsAtHand"/> are all rows, so that a result can have their labels.</summary>
    bool IsLocal { get; }

    /// <summary>Which assignments of the rows are allowed.</summary>
    AssignmentRule Rule { get; }

    /// <summary>
    /// Returns all rows if they are in this process. Otherwise it fetches a coreset of about this size, for k clusters.
    /// </summary>
    RowStore RowsAtHand(int k, int size, SeededRandom random);

    /// <summary>
    /// Assigns all rows to a start's centers. The assignment throws <see cref="AssignmentLostException"/> if some of the rows
    /// move to another place.
    /// </summary>
    /// <param name="context">The fit.</param>
    /// <param name="atHand">The rows at hand, as the fit holds them.</param>
    /// <param name="start">The centers.</param>
    /// <param name="labels">Scratch space of one entry for each row at hand.</param>
    Assignment Assign(FitContext context, Assigner atHand, Solution start, int[] labels);

    /// <summary>Counts all rows by a model of a fit's centers, and writes their labels if the rows are local.</summary>
    /// <param name="model">The model.</param>
    /// <param name="certain">The labels that the fit is certain of, if it has any. Those rows need no further pass.</param>
    /// <param name="labels">Receives the labels.</param>
    /// <param name="threads">The most threads to use.</param>
    LabelCounts Label(ClusterModel model, CertainLabels? certain, int[] labels, int threads);

    /// <summary>
    /// Tells the source which array holds the best centers from now on, so that losing the rows does not lose them too.
    /// </summary>
    void Keep(double[] centers) { }
}

/// <summary>Thrown when rows have moved to another worker. They are still there, but must be assigned again.</summary>
internal sealed class AssignmentLostException : Exception;
