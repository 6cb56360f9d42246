using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Objectives;

/// <summary>What a cluster's subproblem yields besides the new center.</summary>
/// <param name="Gain">How much the cluster's cost falls, at least.</param>
/// <param name="IsFinal">False when solving again from the new center may gain more.</param>
/// <param name="CanStretch">Whether a step α in (0, 2) gains at least α(2 − α) · Gain.</param>
/// <param name="Passes">How often the members were read.</param>
/// <param name="GaveUp">Whether the solver could neither find a better center nor show that there is none.</param>
internal readonly record struct Improvement(
    double Gain,
    bool IsFinal = true,
    bool CanStretch = false,
    int Passes = 0,
    bool GaveUp = false
);

/// <summary>
/// One center's term of f_λ. Since f_λ and the inner product both split by center, so does the subproblem.
/// A subclass keeps whatever sums make it cheap, and updates them as rows come and go.
/// </summary>
internal abstract class Cluster(FitContext context)
{
    // Sums that were this much larger than they are now have lost too many digits.
    private const double Cancellation = 1e4;

    /// <summary>
    /// The share of its cost below which a step's gain counts as creeping. A center creeps while its rows stay the same and its
    /// steps gain that little.
    /// </summary>
    private const double CreepingGain = 1e-8;

    private const int MostCreepingSteps = 1000;

    private double peakCost;
    private double peakWeight;
    private int creepingSteps;

    public double[] Center { get; } = new double[context.Columns];

    public ConvexSet? Constraint { get; set; }

    public bool IsFixed { get; set; }

    public long Count { get; private set; }

    public double Weight { get; private set; }

    public double Cost { get; protected set; }

    /// <summary>
    /// The largest gain that is only rounding noise: it would move a mean by 1e-10 of the cluster's radius. A projection has more
    /// noise, and a center could creep out through the edge of its set by one rounding error after the other.
    /// </summary>
    public double Negligible =>
        Constraint is { IsBox: false } set
            ? 1e-13 * Math.Abs(Cost) + CostOfShift(set.EdgeRounding(Center))
            : 1e-20 * Math.Abs(Cost);

    /// <summary>
    /// How far the cost at a target may be from what its subproblem promised, as the target is rounded afterwards.
    /// </summary>
    public virtual double PromiseRounding => 0;

    /// <summary>How many numbers stand for the members besides count, weight and cost, when they are on workers.</summary>
    public virtual int SumsLength => 0;

    /// <summary>Whether the sums can no longer be trusted.</summary>
    public bool NeedsMembers => IsStale || Count == 0 || peakCost > Cancellation * Cost || peakWeight > Cancellation * Weight;

    /// <summary>Whether the sums can no longer be updated, so that <see cref="Settle"/> must read the members.</summary>
    public bool IsStale { get; protected set; }

    /// <summary>Whether the last <see cref="Solve"/> gave up, so that the center may not be called stationary.</summary>
    public bool GaveUp { get; private set; }

    protected FitContext Context => context;

    /// <summary>Adds a row, or removes it with its weight negated. Call <see cref="Settle"/> after a batch.</summary>
    public void Add(ReadOnlySpan<double> row, double weight)
    {
        peakCost = double.MaxNative(peakCost, Cost);
        peakWeight = double.MaxNative(peakWeight, Weight);
        Count += weight > 0 ? 1 : -1;
        Weight += weight;
        Accumulate(row, weight);
    }

    /// <summary>Rebuilds the sums from the members if they can no longer be trusted. Returns whether it did.</summary>
    public bool Settle(Members members)
    {
        bool unreliable = NeedsMembers;
        if (unreliable)
            Rebuild(members);
        return unreliable;
    }

    /// <summary>Computes the count, the weight, the sums and the cost afresh from the members.</summary>
    public void Rebuild(Members members)
    {
        Count = members.Ids.Length;
        Weight = 0;
        Cost = 0;
        peakCost = 0;
        peakWeight = 0;
        IsStale = false;
        double weight = members.Rows.Weights is null ? Count : 0;
        if (members.Rows.Weights is { } weights)
        {
            foreach (int id in members.Ids)
                weight += weights[id];
        }

        Weight = weight;
        Cost = Measure(members);
    }

    /// <summary>Moves the center. Call <see cref="Settle"/> afterwards, once the rows have been reassigned.</summary>
    public void MoveTo(ReadOnlySpan<double> center)
    {
        peakCost = double.MaxNative(peakCost, Cost);
        Shift(center);
        center.CopyTo(Center);
    }

    /// <summary>
    /// Writes the <see cref="SumsLength"/> numbers that stand for the members, for <see cref="Absorb"/> to read.
    /// </summary>
    public virtual void ExportSums(Span<double> sums) { }

    /// <summary>Adds the rows of a cluster with the same center, of which only the sums are known here.</summary>
    public virtual void Absorb(long count, double weight, double cost, ReadOnlySpan<double> sums)
    {
        Count += count;
        Weight += weight;
        Cost += cost;
        if (count > 0)
            AbsorbSums(sums);
    }

    public virtual void CopyFrom(Cluster other)
    {
        other.Center.CopyTo(Center, 0);
        Constraint = other.Constraint;
        IsFixed = other.IsFixed;
        IsStale = other.IsStale;
        GaveUp = other.GaveUp;
        Count = other.Count;
        Weight = other.Weight;
        Cost = other.Cost;
        peakCost = other.peakCost;
        peakWeight = other.peakWeight;
        creepingSteps = other.creepingSteps;
    }

    /// <summary>Whether <see cref="Solve"/> would not look at the members.</summary>
    public virtual bool SolvesFromSums(double tolerance) => context.Objective.IsSummable;

    /// <summary>
    /// Solves the subproblem and writes x + h. It gives up on a center that has crept for long, as one can along a valley that is
    /// narrower than its own rounding, or whose rows are on workers.
    /// </summary>
    /// <param name="members">The cluster's rows.</param>
    /// <param name="target">Receives the new center.</param>
    /// <param name="tolerance">An iterative solver may stop at gains below this; infinity asks for one cheap step.</param>
    public Improvement Solve(Members members, Span<double> target, double tolerance)
    {
        Center.CopyTo(target);
        tolerance = Math.Max(tolerance, Negligible);
        Improvement improvement = IsFixed || Count == 0 ? new(0) : Improve(members, target, tolerance);
        bool creeps = improvement.Gain > tolerance && improvement.Gain < CreepingGain * Cost;
        creepingSteps = creeps ? creepingSteps + 1 : 0;
        if (creepingSteps > MostCreepingSteps)
        {
            Center.CopyTo(target);
            improvement = new(0, GaveUp: true);
        }

        GaveUp = improvement.GaveUp;
        return improvement;
    }

    /// <summary>
    /// Writes the cluster's aim, which is where the center would go for its present rows, and returns its inertia: a row of
    /// weight w that joins draws the aim at most w / (inertia + w) of the way. If the sums do not tell the aim, it is the center
    /// itself, with infinite inertia.
    /// </summary>
    public virtual double Aim(Span<double> target)
    {
        Center.CopyTo(target);
        return double.PositiveInfinity;
    }

    /// <summary>
    /// Returns the change in cost when a row joins, or leaves with its weight negated, and the center follows its aim.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="weight">Its weight.</param>
    /// <param name="measure">From the row to the present aim.</param>
    /// <param name="inertia">As <see cref="Aim"/> returned it.</param>
    public virtual double CostChange(ReadOnlySpan<double> row, double weight, double measure, double inertia) =>
        context.Objective.CostChange(weight, measure, inertia);

    /// <summary>Updates the sums and <see cref="Cost"/> for one row.</summary>
    protected abstract void Accumulate(ReadOnlySpan<double> row, double weight);

    /// <summary>
    /// Returns the most that the cost rises when the center moves this far. The default suits costs that grow as the distance.
    /// </summary>
    public virtual double CostOfShift(double shift) => Weight * shift;

    /// <summary>Adds sums that <see cref="ExportSums"/> wrote to this cluster's own.</summary>
    protected virtual void AbsorbSums(ReadOnlySpan<double> sums) { }

    /// <summary>Computes the sums afresh, and returns the cost.</summary>
    protected abstract double Measure(Members members);

    /// <summary>Updates the sums for a center that is about to move.</summary>
    protected virtual void Shift(ReadOnlySpan<double> center) => IsStale = true;

    /// <summary>Solves the subproblem of a free center that has rows. The target holds the center on entry.</summary>
    protected abstract Improvement Improve(Members members, Span<double> target, double tolerance);
}
