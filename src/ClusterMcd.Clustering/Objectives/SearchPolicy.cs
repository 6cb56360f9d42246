namespace ClusterMcd.Clustering.Objectives;

/// <summary>How an objective joins its clusters' costs, and what follows for the search. This is the policy of a sum.</summary>
internal class SearchPolicy
{
    /// <summary>The steps that every trial gets, since the first ones only repair the jump.</summary>
    private const int FirstSteps = 3;

    /// <summary>
    /// A trial is given up when it is behind by this many times its last gain. Gains shrink about geometrically, so it would not
    /// catch up.
    /// </summary>
    private const double HopelessShortfall = 10;

    /// <summary>The least share of the cost that a trial must gain. A smaller gain is rounding error.</summary>
    private const double Rounding = 1e-10;

    /// <summary>A factor on the number of relocations in a row that may fail.</summary>
    public virtual int Patience => 2;

    /// <summary>Whether one row can matter, however large its cluster. Its move is then worth solving two subproblems.</summary>
    public virtual bool RestsOnSingleRows => false;

    /// <summary>Joins two parts of f into one.</summary>
    public virtual double Combine(double left, double right) => left + right;

    /// <summary>Joins the costs of all clusters into f.</summary>
    public virtual double Total(Cluster[] clusters)
    {
        double cost = 0;
        foreach (Cluster cluster in clusters)
            cost += cluster.Cost;
        return cost;
    }

    /// <summary>Returns a row's share of f, from its cost at weight 1.</summary>
    public virtual double Weigh(double cost, double weight) => weight * cost;

    /// <summary>Returns the part of an amount of f that falls to one of k clusters.</summary>
    public virtual double PerCluster(double amount, int k) => amount / k;

    /// <summary>Whether a trial's result replaces the incumbent.</summary>
    public virtual bool Accepts(double value, double incumbent) => value < incumbent * (1 - Rounding);

    /// <summary>Whether a trial deserves another step.</summary>
    public virtual bool IsPromising(int steps, double value, double lastGain, double incumbent) =>
        steps < FirstSteps || value - incumbent <= HopelessShortfall * lastGain;

    /// <summary>
    /// Returns how many random clusters a relocation draws, to aim at the costliest of them. A log-uniform number favors high
    /// ranks.
    /// </summary>
    public virtual int DrawsForTarget(int clusters, SeededRandom random) => random.NextLogUniform((clusters + 1) / 2);

    /// <summary>
    /// Returns the work that boundary vertices get on all rows, after a search on a sample. In a sum each gains about one row's
    /// cost, which is worth a pass only while clusters are small.
    /// </summary>
    public virtual double BoundaryWorkAfterSample(WorkModel work, int rows) => 0;

    /// <summary>Returns the cost up to which a further row changes nothing for a cluster, given a way to find its cost.</summary>
    public virtual double HarmlessCost(Func<double> clusterCost) => double.NegativeInfinity;
}
