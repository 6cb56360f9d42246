namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>
/// A cluster under the Weber objective, with the cost Σ w‖x − a‖. The subproblem is the proximal step of a sum of norms, solved
/// by minimizing upper bounds.
/// </summary>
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

    public override int SumsLength => Bound.SumsLength;

    public override void ExportSums(Span<double> sums) => Bound.Export(sums);

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        Bound.CopyFrom(((WeberCluster)other).Bound);
    }

    public override bool SolvesFromSums(double tolerance) => tolerance == double.PositiveInfinity;

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        IsStale = IsStale || (weight < 0 && !Bound.IsParabola(row));
        if (!IsStale)
            Cost += weight * Bound.Include(row, weight);
        IsStale |= weight < 0 && Bound.HasCancelled;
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

        if (members.Count == 0)
            return JudgeFromSums(gain, tolerance);

        if (solver?.Columns != target.Length)
            solver = new(target.Length);
        return solver.Solve(this, members, gain, target, tolerance);
    }

    /// <summary>
    /// Judges a step without the rows. With the members on workers, each further bound takes a round, and neither close rows nor
    /// a valley can be looked into. So the center takes its one step, or gives up where that leads nowhere.
    /// </summary>
    private Improvement JudgeFromSums(double gain, double tolerance) =>
        gain > tolerance ? new(gain, IsFinal: false) : new(gain, GaveUp: Bound.HiddenPull(Cost, Weight) > DoubtfulPull);
}
