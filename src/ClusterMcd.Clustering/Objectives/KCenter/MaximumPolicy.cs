namespace ClusterMcd.Clustering.Objectives.KCenter;

/// <summary>
/// The search policy of k-center. A maximum is flat in all but the widest cluster, so its search must be free to walk on
/// plateaus, and for long.
/// </summary>
internal sealed class MaximumPolicy : SearchPolicy
{
    /// <summary>The steps that every trial gets, since the last gain says nothing on a plateau.</summary>
    private const int FirstSteps = 20;

    /// <summary>The draws for each cluster that make it all but sure to hit the widest.</summary>
    private const int DrawsToHitWidest = 4;

    /// <summary>
    /// The work that boundary vertices always get, about a twentieth of a second. <see cref="BoundaryPasses"/> passes over the
    /// rows come on top.
    /// </summary>
    private const double BoundaryFloor = 2e7;
    private const int BoundaryPasses = 20;

    public override int Patience => 10;

    public override bool RestsOnSingleRows => true;

    public override double Combine(double left, double right) => Math.Max(left, right);

    public override double Total(Cluster[] clusters)
    {
        double cost = 0;
        foreach (Cluster cluster in clusters)
            cost = double.MaxNative(cost, cluster.Cost);
        return cost;
    }

    public override double Weigh(double cost, double weight) => weight > 0 ? cost : 0;

    public override double PerCluster(double amount, int k) => amount;

    public override bool Accepts(double value, double incumbent) => value <= incumbent;

    public override bool IsPromising(int steps, double value, double lastGain, double incumbent) =>
        steps < FirstSteps || value <= incumbent;

    /// <summary>Returns enough draws to hit the widest cluster in half of the trials, since only that one counts.</summary>
    public override int DrawsForTarget(int clusters, SeededRandom random)
    {
        int draws = base.DrawsForTarget(clusters, random);
        return random.Next(2) == 0 ? DrawsToHitWidest * clusters : draws;
    }

    /// <summary>
    /// Gives boundary vertices some passes over all rows. A maximum rests on single rows, which a sample misses.
    /// </summary>
    public override double BoundaryWorkAfterSample(WorkModel work, int rows) => BoundaryFloor + BoundaryPasses * work.Read(rows);

    /// <summary>Returns the cluster's own cost, since a row within the ball leaves it as it is.</summary>
    public override double HarmlessCost(Func<double> clusterCost) => clusterCost();
}
