namespace ClusterMcd.Clustering.Objectives;

/// <summary>The rows that choose the constant piece of their min. It acts as one more cluster, with no center to move.</summary>
internal sealed class OutlierCluster(FitContext context) : Cluster(context)
{
    protected override void Accumulate(ReadOnlySpan<double> row, double weight) => Cost = Charge();

    protected override double Measure(Members members) => Charge();

    protected override Improvement Improve(Members members, Span<double> target, double tolerance) => new(0);

    private double Charge() => Count == 0 ? 0 : Weight * Context.Objective.CostAt(Context.Ceiling);
}
