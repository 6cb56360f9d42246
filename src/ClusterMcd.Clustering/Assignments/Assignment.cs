using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>
/// Centers, with the rows assigned at the least cost that is allowed: an active vertex λ. This is the seam for assignments.
/// The descent sends centers and reads per-cluster results, whether the rows are in this process or on workers.
/// </summary>
internal abstract class Assignment
{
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

    /// <summary>One for each center, and then the outliers.</summary>
    public Cluster[] Clusters { get; }

    public ClusterState[] States { get; }

    public double Cost { get; protected set; }

    /// <summary>The work done so far, in the units of <see cref="WorkModel"/>.</summary>
    public double Work { get; set; }

    /// <summary>Set by an assignment whose sums imply the centers, and which writes them out only when they are read.</summary>
    protected bool AreCentersStale { get; set; }

    /// <summary>Empty when the rows are elsewhere, which only some objectives allow.</summary>
    public abstract Members MembersOf(int label);

    /// <summary>
    /// The families that this kind of assignment can price, cheapest first. Its own λ is always among their vertices.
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

    public abstract TiedRows FindTies();

    /// <summary>Each row's label, or <see cref="Uncertain"/> near a tie; or null if labeling the rows anew is as cheap.</summary>
    public virtual int[]? CertainLabels() => null;

    /// <summary>Null if each row is with its nearest center.</summary>
    public virtual double[]? TerritoryPrices() => null;

    /// <summary>The row that adds most to a cluster's cost.</summary>
    public abstract WeightedRow? CostliestRow(int label);

    public virtual double WeightOf(int label) => Clusters[label].Weight;

    /// <summary>The least that a step along the active vertex gains.</summary>
    public virtual double ActiveGain()
    {
        double[] target = new double[Context.Columns];
        double gain = 0;
        for (int label = 0; label < Centers.Count; label++)
            gain += Math.Max(0, Clusters[label].Solve(MembersOf(label), target, double.PositiveInfinity).Gain);
        return gain;
    }

    public Cluster CreateCluster(int label)
    {
        if (label == Centers.Count)
            return new OutlierPool(Context) { IsFixed = true };
        Cluster cluster = Context.Objective.CreateCluster(Context);
        cluster.IsFixed = label < Context.FixedCount;
        cluster.Constraint = Context.ConstraintOf(label);
        Centers[label].CopyTo(cluster.Center);
        return cluster;
    }

    protected abstract void Reassign(Proposal proposal);

    protected virtual void WriteCenters(CenterSet target) { }

    protected void Total() => Cost = Context.Objective.Policy.Total(Clusters);
}

internal sealed record WeightedRow(double[] Values, double Weight);

internal enum SolveState : byte
{
    Unsolved,

    /// <summary>The subproblem is solved, and its step waits to be taken.</summary>
    Solved,

    /// <summary>The subproblem offers nothing until the cluster changes.</summary>
    Settled,
}

/// <summary>What lets an iteration pass over the clusters that nothing has happened to.</summary>
internal struct ClusterState
{
    public SolveState Solve;

    /// <summary>Whether rows came or went in the last move.</summary>
    public bool RowsChanged;

    /// <summary>Whether its sums were updated since they were last computed from the rows.</summary>
    public bool Updated;
}
