using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// Finds the exact gain of a vertex at which two clusters exchange some rows, by solving both subproblems. Each thread needs its
/// own.
/// </summary>
internal sealed class ExchangeSolver(LocalAssignment assignment)
{
    /// <summary>The least gain that counts, as a share of the two clusters' costs. A smaller one is rounding error.</summary>
    private const double Rounding = 1e-11;

    private readonly TrialCluster trial = new(assignment);
    private readonly int columns = assignment.Context.Columns;

    /// <summary>The two new centers of the last exchange, the first cluster's first.</summary>
    public double[] Targets { get; } = new double[2 * assignment.Context.Columns];

    /// <summary>The work done, since the caller last set it.</summary>
    public double Work
    {
        get => trial.Work;
        set => trial.Work = value;
    }

    /// <summary>Returns the gain with both centers at their <see cref="Targets"/>, or 0 if it is too small to count.</summary>
    /// <param name="first">One cluster.</param>
    /// <param name="second">The other.</param>
    /// <param name="outward">The rows that go from the first to the second. They may be reordered.</param>
    /// <param name="back">The rows that go the other way. They may be reordered.</param>
    /// <param name="tolerance">The least gain that counts.</param>
    public double Solve(int first, int second, Span<int> outward, Span<int> back, double tolerance)
    {
        SearchPolicy policy = assignment.Context.Objective.Policy;
        Cluster one = assignment.Clusters[first];
        Cluster other = assignment.Clusters[second];
        double before = policy.Combine(one.Cost, other.Cost);
        double accuracy = Math.Max(tolerance, Rounding * before + one.PromiseRounding + other.PromiseRounding);

        var giver = trial.Solve(first, assignment.Rows, back, outward, Targets.AsSpan(0, columns), accuracy);
        var taker = trial.Solve(second, assignment.Rows, outward, back, Targets.AsSpan(columns), accuracy);
        double gain = before - policy.Combine(giver.Cost - giver.Gain, taker.Cost - taker.Gain);
        return gain > Math.Max(accuracy, Rounding * policy.Combine(giver.Cost, taker.Cost)) ? gain : 0;
    }
}
