using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>Σ w‖x − a‖. The subproblem is the proximal step of a sum of norms, solved by minimizing upper bounds.</summary>
internal sealed class WeberCluster(FitContext context) : Cluster(context)
{
    /// <summary>
    /// Without its rows, a center is not called optimal if its bound could hide a pull of this share of the weight.
    /// </summary>
    private const double DoubtfulPull = 1e-3;

    [ThreadStatic]
    private static WeberSolver? solver;

    /// <summary>The bound at the center.</summary>
    public WeberBound Bound { get; } = new(context.Columns);

    /// <summary>The ρ of the inner product ρ|h|².</summary>
    public double Proximity => Context.Proximity * Weight;

    public override int SumsLength => 2 * Center.Length + 2;

    public override void ExportSums(Span<double> sums) => Bound.Export(sums);

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        Bound.CopyFrom(((WeberCluster)other).Bound);
    }

    public override bool SolvesFromSums(double tolerance) => tolerance == double.PositiveInfinity;

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        IsStale = IsStale || (weight < 0 && !Bound.IsParabola(Math.Sqrt(Exact.SquaredDistance(row, Center))));
        if (!IsStale)
            Cost += weight * Bound.Include(row, weight);
    }

    protected override void AbsorbSums(ReadOnlySpan<double> sums) => Bound.Absorb(sums);

    protected override double Measure(Members members) => Bound.Measure(members, Center);

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        bool once = tolerance == double.PositiveInfinity;
        if (once && Constraint is null && !Bound.NearestDominates)
            return new(Bound.StepSmoothly(target), IsFinal: false, CanStretch: true);

        double gain = Bound.Step(Center, Proximity, Constraint, target);
        if (once)
            return new(gain, IsFinal: false);

        // With the members on workers, the next bound takes a round.
        bool rests = gain <= tolerance;
        if (members.Count == 0)
            return new(gain, IsFinal: rests, GaveUp: rests && Bound.HiddenPull(Cost, Weight) > DoubtfulPull);

        if (solver?.Columns != target.Length)
            solver = new(target.Length);
        return solver.Solve(this, members, gain, target, tolerance);
    }
}
