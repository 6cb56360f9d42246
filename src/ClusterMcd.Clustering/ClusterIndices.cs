using ClusterMcd.Clustering.Scoring;

namespace ClusterMcd.Clustering;

/// <summary>
/// Three classic measures of how well labels separate rows, by Euclidean distance to the clusters' means. A row of weight
/// w counts as w rows. An outlier has a silhouette of 0, so that leaving rows out does not pay; the other two ignore it.
/// An index is NaN where it is undefined, as for one cluster. The silhouette of many rows is that of a sample.
/// </summary>
/// <param name="Silhouette">From −1 to 1; higher is better.</param>
/// <param name="DaviesBouldin">At least 0; lower is better.</param>
/// <param name="CalinskiHarabasz">Higher is better.</param>
public readonly record struct ClusterIndices(double Silhouette, double DaviesBouldin, double CalinskiHarabasz)
{
    /// <summary>The indices of any labels, such as known classes or those of another tool.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="labels">One for each row: from 0, or <see cref="ClusterModel.Outlier"/>.</param>
    public static ClusterIndices Of(RowMatrix rows, IReadOnlyList<int> labels)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(labels);
        Require.Length(labels.Count, rows.Count, nameof(labels));
        foreach (int label in labels)
        {
            Require.That(
                label is >= ClusterModel.Outlier and < ClusteringOptions.MaxClusters,
                "A label",
                label,
                "from -1 to 65535"
            );
        }
        return Separation.Of(rows.Store, [.. labels], labels.Append(0).Max() + 1, Environment.ProcessorCount);
    }
}
