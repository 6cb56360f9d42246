using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Search;

/// <summary>A point from which <see cref="Relocation"/> can try jumps, and take them back.</summary>
internal interface IRelocatable
{
    FitContext Context { get; }

    /// <summary>The work done so far, in the units of <see cref="WorkModel"/>.</summary>
    double Work { get; }

    /// <summary>Whether a center is free, and its rows have somewhere else to go.</summary>
    bool CanRelocate { get; }

    /// <summary>Makes the planner that proposes the jumps.</summary>
    RelocationPlanner CreatePlanner();

    /// <summary>Remembers the present point, so that <see cref="EndTrial"/> can return to it.</summary>
    void BeginTrial();

    /// <summary>Takes a planner's proposal, which may move centers far.</summary>
    void Jump(Proposal proposal);

    /// <summary>Whether the present point is worth keeping, in place of the one before the trial, which had this cost.</summary>
    bool Improves(double incumbent);

    /// <summary>Keeps all that happened since <see cref="BeginTrial"/>, or undoes it.</summary>
    void EndTrial(bool keep);
}
