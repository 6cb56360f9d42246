using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Weber;

/// <summary>
/// Σ w‖x − a‖. The subproblem is the proximal step of a sum of norms, solved by minimizing upper bounds, with momentum.
/// </summary>
internal sealed class WeberCluster(FitContext context) : Cluster(context)
{
    private const int MostPasses = 200;

    [ThreadStatic]
    private static Iterates? iterates;

    private readonly WeberBound bound = new(context.Columns);

    public bool IsOnRow => bound.NearestDistance == 0;

    public override int SumsLength => 2 * Center.Length + 2;

    public override void ExportSums(Span<double> sums) => bound.Export(sums);

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        bound.CopyFrom(((WeberCluster)other).bound);
    }

    public override bool SolvesFromSums(double tolerance) => tolerance == double.PositiveInfinity;

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        IsStale = IsStale || (weight < 0 && Math.Sqrt(Exact.SquaredDistance(row, Center)) <= bound.NearestDistance);
        if (!IsStale)
            Cost += weight * bound.Include(row, weight);
    }

    protected override void AbsorbSums(ReadOnlySpan<double> sums) => bound.Absorb(sums);

    protected override double Measure(Members members) => bound.Measure(members, Center);

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        bool once = tolerance == double.PositiveInfinity;
        if (once && Constraint is null && !bound.NearestDominates)
            return new(bound.StepSmoothly(target), IsFinal: false, CanStretch: true);

        double rho = Context.Proximity * Weight;
        double promised = bound.Step(Center, rho, Constraint, target);
        if (promised <= tolerance)
            return new(promised, IsFinal: !once);

        // With the members on workers, the next bound takes a round.
        if (members.Count == 0)
            return new(promised, IsFinal: false);

        Iterates at = iterates?.Previous.Length == target.Length ? iterates : iterates = new(target.Length);
        Center.CopyTo(at.Previous, 0);
        double gain = promised;
        double value = Cost - promised;
        int passes = 0;
        for (int streak = 0; promised > tolerance && passes < MostPasses; passes++)
        {
            for (int column = 0; column < target.Length; column++)
                at.Probe[column] = target[column] + streak / (streak + 3.0) * (target[column] - at.Previous[column]);
            bool overshot = streak > 0 && Constraint?.Holds(at.Probe) == false;
            double probed = overshot
                ? 0
                : at.Bound.Measure(members, at.Probe) + rho / 2 * Exact.SquaredDistance(at.Probe, Center);
            if (overshot || (streak > 0 && probed > value))
            {
                streak = 0;
                continue;
            }

            target.CopyTo(at.Previous);
            promised = at.Bound.Step(Center, rho, Constraint, target);
            value = probed - promised;
            streak = streak + 1;
        }

        // A difference of costs is noise for tiny gains, where the first promise is still exact.
        return new(
            Math.Max(gain, Cost - value + rho / 2 * Exact.SquaredDistance(target, Center)),
            IsFinal: false,
            Passes: passes
        );
    }

    private sealed class Iterates(int columns)
    {
        public WeberBound Bound { get; } = new(columns);

        public double[] Previous { get; } = new double[columns];

        public double[] Probe { get; } = new double[columns];
    }
}
