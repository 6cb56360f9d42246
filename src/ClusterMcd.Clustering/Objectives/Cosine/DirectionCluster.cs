using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives.KMeans;

namespace ClusterMcd.Clustering.Objectives.Cosine;

/// <summary>
/// A cluster under the cosine objective, with the cost W − ⟨S, x⟩ over the unit ball. With the inner product ρ|h|², the
/// subproblem's answer is x + S/ρ, pulled back to the sphere.
/// </summary>
internal sealed class DirectionCluster(FitContext context) : MeanCluster(context)
{
    /// <summary>Writes the direction of the rows' weighted sum S. The inertia is |S|.</summary>
    public override double Aim(Span<double> target)
    {
        double norm = FollowsRows ? Direction(1, target) : 0;
        if (norm > 0)
            return norm * Weight;
        Center.CopyTo(target);
        return double.PositiveInfinity;
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        // ρ = Proximity · W.
        if (Direction(1 + Context.Proximity, target) == 0)
            Center.CopyTo(target);

        // Normalizing moves a point by a rounding error, which is no step.
        return new(Exact.SquaredDistance(target, Center) > 1e-28 ? GainAt(target) : 0, IsFinal: false);
    }

    /// <summary>Writes the direction of factor · x + Pull / W, and returns that vector's length. S = Pull + Wx.</summary>
    private double Direction(double factor, Span<double> target)
    {
        Exact.Follow(Center, factor, Pull, Weight, target);
        double norm = Math.Sqrt(Exact.Dot(target, target));
        if (norm > 0)
            Exact.Divide(target, norm, target);
        return norm;
    }
}
