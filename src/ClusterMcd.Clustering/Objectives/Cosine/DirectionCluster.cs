using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives.KMeans;

namespace ClusterMcd.Clustering.Objectives.Cosine;

/// <summary>W − ⟨S, x⟩ over the unit ball. With the inner product ρ|h|², the subproblem's answer is x + S/ρ, pulled back to the sphere.</summary>
internal sealed class DirectionCluster(FitContext context) : MeanCluster(context)
{
    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        // S = Pull + Wx and ρ = Proximity · W.
        for (int column = 0; column < target.Length; column++)
            target[column] = (1 + Context.Proximity) * Center[column] + Pull[column] / Weight;
        double norm = Math.Sqrt(Exact.Dot(target, target));
        if (norm == 0)
            Center.CopyTo(target);
        else
            Exact.Divide(target, norm, target);

        // Normalizing moves a point by a rounding error, which is no step.
        return new(Exact.SquaredDistance(target, Center) > 1e-28 ? GainAt(target) : 0, IsFinal: false);
    }
}
