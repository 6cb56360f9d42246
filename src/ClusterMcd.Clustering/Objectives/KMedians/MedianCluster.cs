using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>
/// Σ w Σₜ |xₜ − aₜ|. The subproblem splits by column into the proximal step of a weighted median. The weight on each side of
/// the center tells which columns must move, and how far to look for the values that they pass.
/// </summary>
internal sealed class MedianCluster(FitContext context) : Cluster(context)
{
    private const double Rounding = 1e-12;

    [ThreadStatic]
    private static MedianWalk? walk;

    private readonly double[] below = new double[context.Columns];
    private readonly double[] above = new double[context.Columns];

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        ((MedianCluster)other).below.CopyTo(below, 0);
        ((MedianCluster)other).above.CopyTo(above, 0);
    }

    protected override void Accumulate(ReadOnlySpan<double> row, double weight) =>
        Cost += weight * Exact.AddSides(below, above, weight, row, Center);

    protected override double Measure(Members members)
    {
        Array.Clear(below);
        Array.Clear(above);
        double cost = 0;
        foreach (int id in members.Ids)
        {
            double weight = members.Rows.WeightOf(id);
            cost += weight * Exact.AddSides(below, above, weight, members.Rows[id], Center);
        }

        return cost;
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        MedianWalk columns = walk?.Columns == target.Length ? walk : walk = new(target.Length);
        double spread = Cost / (Weight * target.Length);
        for (int column = 0; column < target.Length; column++)
        {
            // Moving up gains `above` and loses all the other weight, for each unit of length.
            double up = 2 * above[column] - Weight, down = 2 * below[column] - Weight;
            double slope = Math.Max(up, down) > Rounding * Weight ? Math.Max(up, down) : 0;
            double limit = up > down ? Constraint?.Upper[column] ?? double.PositiveInfinity : Constraint?.Lower[column] ?? double.NegativeInfinity;
            columns.Plan(column, Center[column], slope, limit, reach: spread * (4 * slope / Weight + 16.0 / Count));
        }

        (double gain, int passes) = columns.Run(members, Context.Proximity * Weight, Rounding * Weight, target);
        if (Constraint?.Holds(target) != false) return new(gain, Passes: passes);

        // The general solver needs an inner product of a natural size to stay accurate, so it may take a few steps.
        var oracle = new MedianOracle(members.Rows, members.Ids.ToArray(), Center);
        ConstrainedStep.Solve(oracle, Math.Max(Context.Proximity, 1e-3 / spread) * Weight, Constraint, Center, target);
        double change = oracle.ChangeAt(Dense.Step(target, -1, Center));
        return new(-change > Rounding * Cost ? -change : 0, IsFinal: false, Passes: 10 * target.Length);
    }

    private sealed class MedianOracle(RowMatrix rows, int[] ids, double[] center) : ISupportOracle
    {
        public int Dimension => center.Length;

        public double ChangeAt(double[] h) => Support(1, h).At(h);

        public Vertex Support(double offsetWeight, ReadOnlySpan<double> h)
        {
            double offset = 0;
            double[] slope = new double[center.Length];
            foreach (int id in ids)
            {
                for (int column = 0; column < slope.Length; column++)
                {
                    double difference = center[column] - rows[id][column];
                    int sign = offsetWeight * difference + h[column] >= 0 ? 1 : -1;
                    offset += rows.WeightOf(id) * (sign * difference - Math.Abs(difference));
                    slope[column] += rows.WeightOf(id) * sign;
                }
            }

            return new(offset, slope);
        }
    }
}
