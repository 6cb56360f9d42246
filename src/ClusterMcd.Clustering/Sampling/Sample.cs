using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Sampling;

/// <summary>Rows that stand for all rows in a search.</summary>
/// <param name="Rows">The rows that were drawn.</param>
/// <param name="Rule">Which assignments of them are allowed.</param>
/// <param name="CostScale">What turns their cost into an estimate for all rows, where their weights do not.</param>
internal sealed record Sample(RowStore Rows, AssignmentRule Rule, double CostScale = 1);
