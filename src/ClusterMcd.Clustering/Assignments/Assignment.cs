using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>
/// Centers, with the rows assigned at the least cost that is allowed: an active vertex λ. This is the seam for assignments.
/// The descent sends centers and reads per-cluster results, whether the rows are in this process or on workers.
/// </summary>
internal abstract class Assignment
{
    /// <summary>The label that <see cref="CertainLabels"/> gives to a row near a tie.</summary>
    public const int Uncertain = -1;

    private readonly CenterSet centers;

    /// <param name="context">The fit.</param>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="hasClusters">False for an assignment that keeps all sums itself, and so has only families of its own.</param>
    protected Assignment(FitContext context, ReadOnlySpan<double> centers, bool hasClusters = true)
    {
        Context = context;
        this.centers = new(context, centers);
        States = new ClusterState[this.centers.Count + 1];
        Clusters = new Cluster[hasClusters ? States.Length : 0];
        for (int label = 0; label < Clusters.Length; label++)
            Clusters[label] = CreateCluster(label);
    }

    public FitContext Context { get; }

    public CenterSet Centers
    {
        get
        {
            if (AreCentersStale)
            {
                AreCentersStale = false;
                WriteCenters(centers);
            }

            return centers;
        }
    }

    /// <summary>The clusters: one for each center, and then one for the outliers.</summary>
    public Cluster[] Clusters { get; }

    /// <summary>What has happened to each cluster since its subproblem was last solved.</summary>
    public ClusterState[] States { get; }

    /// <summary>The objective under this assignment, in the descent's units. For k-center that is the squared radius.</summary>
    public double Cost { get; protected set; }

    /// <summary>The work done so far, in the units of <see cref="WorkModel"/>.</summary>
    public double Work { get; set; }

    /// <summary>
    /// Whether the centers lag behind the sums that imply them. <see cref="WriteCenters"/> then updates them when they are next
    /// read.
    /// </summary>
    protected bool AreCentersStale { get; set; }

    /// <summary>
    /// Returns a cluster's rows. There are none when the rows are on workers, which only some objectives allow.
    /// </summary>
    public abstract Members MembersOf(int label);

    /// <summary>
    /// Makes the families of vertices whose gains this kind of assignment can find, cheapest first. Its own λ is always among
    /// their vertices.
    /// </summary>
    public virtual CenterVertices[] Vertices(Truncation truncation) =>
        [new EmptyClusters(this), new ActiveVertex(this, truncation.StepPolicy, truncation.Tolerance)];

    /// <summary>Moves centers to the proposal's targets, and reassigns the rows.</summary>
    public void Move(Proposal proposal)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
            States[proposal.Labels[i]].Solve = proposal.StateAfter(i);
        Reassign(proposal);
    }

    /// <summary>
    /// Takes a step that a coordinator chose, in a context whose centers are all fixed. Rows may stay with a center that is no
    /// longer their nearest until the next <see cref="Refresh"/>.
    /// </summary>
    public virtual void Follow(Proposal proposal) => Move(proposal);

    /// <summary>Starts afresh from these centers, with a full pass. Rows of weight 0 belong to no cluster.</summary>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public abstract void Reset(ReadOnlySpan<double> centers, int[]? labels = null);

    /// <summary>Copies all that is needed to return to the present point.</summary>
    public virtual Solution Save() => new([.. Centers.Values], Cost);

    /// <summary>Returns to a saved point of these rows, at no more than its cost.</summary>
    /// <param name="saved">The point.</param>
    /// <param name="labels">Scratch space of one entry a row, if the caller has some.</param>
    public virtual void Restore(Solution saved, int[]? labels = null) => Reset(saved.Centers, labels);

    /// <summary>Recomputes all that was updated step by step, so that a check rests on the rows alone.</summary>
    public abstract void Refresh();

    /// <summary>Lists the rows that are just as near to another center as to their own.</summary>
    public abstract TiedRows FindTies();

    /// <summary>
    /// Returns each row's label, with <see cref="Uncertain"/> for a row near a tie. Returns null if labeling the rows anew is as
    /// cheap.
    /// </summary>
    public virtual int[]? CertainLabels() => null;

    /// <summary>
    /// Returns the prices that draw the clusters' territories under limits, or null if each row is with its nearest center.
    /// </summary>
    public virtual double[]? TerritoryPrices() => null;

    /// <summary>Finds the row that adds most to a cluster's cost. Returns null if no row adds anything.</summary>
    public abstract WeightedRow? CostliestRow(int label);

    public virtual double WeightOf(int label) => Clusters[label].Weight;

    /// <summary>Returns the least that a step along the active vertex gains.</summary>
    public virtual double ActiveGain()
    {
        double[] target = new double[Context.Columns];
        double gain = 0;
        for (int label = 0; label < Centers.Count; label++)
            gain += Math.Max(0, Clusters[label].Solve(MembersOf(label), target, double.PositiveInfinity).Gain);
        return gain;
    }

    /// <summary>Makes an empty cluster for a center, or the pool of outliers for the label after the last center.</summary>
    public Cluster CreateCluster(int label)
    {
        if (label == Centers.Count)
            return new OutlierCluster(Context) { IsFixed = true };
        Cluster cluster = Context.Objective.CreateCluster(Context);
        cluster.IsFixed = label < Context.FixedCount;
        cluster.Constraint = Context.ConstraintOf(label);
        Centers[label].CopyTo(cluster.Center);
        return cluster;
    }

    /// <summary>
    /// Moves the centers to the proposal's targets, and brings the rows, the clusters and <see cref="Cost"/> up to date.
    /// </summary>
    protected abstract void Reassign(Proposal proposal);

    /// <summary>Writes the centers that the sums imply. It is called only while <see cref="AreCentersStale"/> is set.</summary>
    protected virtual void WriteCenters(CenterSet target) { }

    /// <summary>Recomputes <see cref="Cost"/> from the clusters' costs.</summary>
    protected void Total() => Cost = Context.Objective.Policy.Total(Clusters);
}

/// <summary>A copy of one row, with its weight.</summary>
internal sealed record WeightedRow(double[] Values, double Weight);

/// <summary>How far a cluster's subproblem has been solved.</summary>
internal enum SolveState : byte
{
    /// <summary>The cluster has changed since its subproblem was last solved.</summary>
    Unsolved,

    /// <summary>The subproblem is solved, and its step waits to be taken.</summary>
    Solved,

    /// <summary>The subproblem offers nothing until the cluster changes.</summary>
    Settled,
}

/// <summary>What has happened to a cluster lately. It lets an iteration skip the clusters that have not changed.</summary>
internal struct ClusterState
{
    public SolveState Solve;

    /// <summary>Whether rows came or went in the last move.</summary>
    public bool RowsChanged;

    /// <summary>Whether its sums were updated since they were last computed from the rows.</summary>
    public bool Updated;
}
