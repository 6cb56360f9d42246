using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Clustering.Objectives.KCenter;

/// <summary>
/// A cluster under k-center, with the cost max |x − a|². In the inner product 2|h|² the PPP program is max |x + h − a|², so h
/// leads to the center of the smallest enclosing ball.
/// </summary>
internal sealed class BallCluster(FitContext context) : Cluster(context)
{
    private const double Rounding = 1e-12;

    /// <summary>A ball counts as the smallest if its squared radius is within this share of the dual's bound.</summary>
    private const double Certainty = 1e-9;

    [ThreadStatic]
    private static EnclosingBall? solver;

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        if (IsStale)
            return;
        double measure = Exact.SquaredDistance(row, Center);
        if (weight > 0)
            Cost = Math.Max(Cost, measure);
        else
            IsStale = measure >= Cost;
    }

    protected override double Measure(Members members) => Farthest(members, Center);

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        if (solver?.Columns != target.Length)
            solver = new(target.Length);
        EnclosingBall ball = solver;
        (double cost, int passes) = ball.Solve(members, Center, Cost, target);
        double mostGain = double.PositiveInfinity;
        if (Constraint?.Holds(target) == false)
        {
            var pieces = new List<Vertex>();
            foreach (int id in members.Ids)
            {
                double offset = Exact.SquaredDistance(members.Rows[id], Center) - Cost;
                double[] slope = Dense.Scale(2, Dense.Step(Center, -1, members.Rows[id]));
                pieces.Add(new(offset, slope));
            }
            mostGain = ConstrainedStep.Solve(new Polytope(pieces), 2, Constraint, Center, target);
            cost = Farthest(members, target);
            passes = passes + 10 * target.Length;
        }

        if (Cost - cost > Math.Max(Rounding * Cost, Negligible))
            return new(Cost - cost, Passes: passes);

        // Without a step, the dual must show that there is none.
        mostGain = Math.Min(mostGain, Cost - ball.LowerBound());
        double rounding = CostOfShift(1e-15 * Math.Sqrt(Exact.Dot(Center, Center))) + 2 * Negligible;
        return new(0, Passes: passes, GaveUp: !(mostGain <= Certainty * Cost + rounding));
    }

    public override double CostOfShift(double shift) => shift * (2 * Math.Sqrt(Cost) + shift);

    /// <summary>Returns the largest squared distance from a point to a member.</summary>
    private static double Farthest(Members members, ReadOnlySpan<double> point)
    {
        double farthest = 0;
        for (int i = 0; i < members.Count; i++)
            farthest = double.MaxNative(farthest, Exact.SquaredDistance(members[i], point));
        return farthest;
    }
}
