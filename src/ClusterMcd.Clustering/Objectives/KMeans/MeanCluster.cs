using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMeans;

/// <summary>
/// A cluster under k-means, with the cost Σ w|x − a|². In the inner product 2W|h|² the subproblem's model is the function itself,
/// so h leads to the mean, or to its projection on the constraint. Sums are taken around the center, which keeps them accurate
/// far from the origin.
/// </summary>
internal class MeanCluster(FitContext context) : Cluster(context)
{
    /// <summary>The cost of a measure of 1. It is 1 for k-means, and ½ for cosine.</summary>
    private readonly double unit = context.Objective.CostAt(1);

    public override int SumsLength => Pull.Length;

    /// <summary>The rows' weighted offsets from the center, Σ w(a − x).</summary>
    protected double[] Pull { get; } = new double[context.Columns];

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        ((MeanCluster)other).Pull.CopyTo(Pull, 0);
    }

    public override void ExportSums(Span<double> sums) => Pull.CopyTo(sums);

    /// <summary>
    /// Whether the center's aim moves with each row. Projecting on anything but a box is too slow to do for every row.
    /// </summary>
    protected bool FollowsRows => !IsFixed && Count > 0 && (Constraint?.IsBox ?? true);

    public override double Aim(Span<double> target)
    {
        if (!FollowsRows)
            return base.Aim(target);
        Exact.Follow(Center, 1, Pull, Weight, target);
        Constraint?.Clamp(target);
        return Weight;
    }

    public override double CostChange(ReadOnlySpan<double> row, double weight, double measure, double inertia)
    {
        if (!FollowsRows || Constraint is null)
            return base.CostChange(row, weight, measure, inertia);

        // The aim is the mean's projection. In each column, the new aim gains W((aim − mean)² − (new aim − mean)²).
        double gain = 0;
        for (int column = 0; column < row.Length; column++)
        {
            double low = Constraint.Lower[column] - Center[column];
            double high = Constraint.Upper[column] - Center[column];
            double mean = (Pull[column] + weight * (row[column] - Center[column])) / (Weight + weight);
            double before = Math.Clamp(Pull[column] / Weight, low, high) - mean;
            double after = Math.Clamp(mean, low, high) - mean;
            gain += (before - after) * (before + after);
        }

        return weight * measure - (Weight + weight) * gain;
    }

    [MethodImpl(Hot.Path)]
    protected override void Accumulate(ReadOnlySpan<double> row, double weight) =>
        Cost += unit * weight * Exact.AddOffset(Pull, weight, row, Center);

    [MethodImpl(Hot.Path)]
    protected override double Measure(Members members)
    {
        Array.Clear(Pull);
        double cost = 0;
        for (int i = 0; i < members.Count; i++)
            cost += members.Weight(i) * Exact.AddOffset(Pull, members.Weight(i), members[i], Center);
        return unit * cost;
    }

    public override double CostOfShift(double shift) => shift * (2 * Math.Sqrt(Math.Abs(Cost * Weight)) + Weight * shift);

    protected override void AbsorbSums(ReadOnlySpan<double> sums) => Exact.Follow(Pull, 1, sums, 1, Pull);

    protected override void Shift(ReadOnlySpan<double> center)
    {
        Cost -= GainAt(center);
        Exact.AddOffset(Pull, -Weight, center, Center);
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        Exact.Follow(Center, 1, Pull, Weight, target);
        if (Constraint?.Holds(target) == false)
            Constraint.Project(target.ToArray()).CopyTo(target);
        return new(GainAt(target), CanStretch: Constraint is null);
    }

    /// <summary>
    /// Returns the gain of moving the center to a target. It is taken from the step as it was rounded, so a step too small to
    /// represent gains nothing.
    /// </summary>
    protected double GainAt(ReadOnlySpan<double> target) => unit * Exact.GainOfStep(Center, target, Pull, Weight);
}
