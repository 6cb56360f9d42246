using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Analysis;

/// <summary>A bound on one column of every free center, in the file's units.</summary>
public sealed record Bound(string Column, double Low, double High);

/// <summary>What to fit, in the user's terms: files, column names and the file's units.</summary>
/// <param name="Options">The settings that need no translation. Its number of clusters is ignored.</param>
public sealed record FitRequest(ClusteringOptions Options)
{
    /// <summary>The first and last k to try. Without it, k is the number of initial centers, or is chosen.</summary>
    public (int Low, int High)? Clusters { get; init; }

    public string? InitialCentersPath { get; init; }

    public string? FixedCentersPath { get; init; }

    public IReadOnlyList<Bound> Bounds { get; init; } = [];

    /// <summary>The range for a column's sum in each cluster. Limits on sizes are in the options.</summary>
    public Bound? Capacity { get; init; }

    /// <summary>
    /// The options with a stand-in for the bounds, the given centers and the capacity, which need the table. They show what
    /// does not go together before any row is read.
    /// </summary>
    public ClusteringOptions StandInOptions =>
        Options with
        {
            Constraints = Bounds.Count > 0 ? ConvexSet.Box([0], [0]) : null,
            InitialCenters = (InitialCentersPath ?? FixedCentersPath) is null ? null : [[0]],
            Limits = Capacity is null ? Options.Limits : ClusterLimits.Sizes(),
        };
}
