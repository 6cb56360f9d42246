using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Sphere;

/// <summary>
/// A cluster on the sphere, solved as a flat one on the <see cref="TangentMap"/> around its center. The flat cost is an upper
/// bound that touches, so each of its gains is safe. Repeating it leads to the Karcher mean, the spherical median or the
/// smallest cap.
/// </summary>
internal sealed class TangentCluster : Cluster
{
    /// <summary>The least share of the cost that shows in a difference of two costs.</summary>
    private const double Measurable = 1e-14;

    private readonly Cluster flat;
    private readonly TangentMap map;

    /// <summary>
    /// Whether a row on a worker lies at the antipode. It pulls in every direction, but the sums show only one.
    /// </summary>
    private bool hasRemoteAntipode;

    public TangentCluster(FitContext context, Cluster flat)
        : base(context)
    {
        this.flat = flat;
        map = new(Center);
    }

    public override double PromiseRounding => flat.CostOfShift(TangentMap.Resolution);

    /// <summary>Counts the flat cluster's sums, and one more number that is 1 if a row lies at the antipode.</summary>
    public override int SumsLength => flat.SumsLength + 1;

    public override void ExportSums(Span<double> sums)
    {
        flat.ExportSums(sums[..^1]);
        sums[^1] = map.HasAntipode ? 1 : 0;
    }

    /// <summary>
    /// Adds another shard's rows. All shards lay the same map around the same center, so their flat sums add up.
    /// </summary>
    public override void Absorb(long count, double weight, double cost, ReadOnlySpan<double> sums)
    {
        base.Absorb(count, weight, cost, sums);
        flat.Absorb(count, weight, cost, sums[..^1]);
        hasRemoteAntipode |= sums[^1] > 0;
    }

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        var source = (TangentCluster)other;
        flat.CopyFrom(source.flat);
        map.CopyFrom(source.map);
        hasRemoteAntipode = source.hasRemoteAntipode;
    }

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        if (IsStale)
            return;
        Span<double> mapped = stackalloc double[2];
        map.TryProject(row, mapped);
        flat.Add(mapped, weight);
        IsStale = flat.NeedsMembers || map.HasAntipode;
        Cost = flat.Cost;
    }

    protected override double Measure(Members members)
    {
        map.Orient();
        hasRemoteAntipode = false;
        Members mapped = map.Project(members);

        // On a worker all centers count as fixed, so its maps are never turned.
        if (map.HasAntipode && !IsFixed)
        {
            map.TurnToward(members, Context.Objective);
            mapped = map.Project(members);
        }

        flat.Rebuild(mapped);
        return flat.Cost;
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        Span<double> step = stackalloc double[2];
        Improvement found = flat.Solve(flat.SolvesFromSums(tolerance) ? default : map.Project(members), step, tolerance);
        if (double.Hypot(step[0], step[1]) < TangentMap.Resolution)
            return new(0, GaveUp: found.GaveUp || hasRemoteAntipode);

        bool mayCreep = map.HasFarRow && members.Count > 0 && tolerance < double.PositiveInfinity;
        (double factor, double gain) = mayCreep ? Lengthen(members, step, found.Gain) : (1, found.Gain);
        if (gain > 0)
            map.Travel(step, factor, target);
        return new(gain, IsFinal: false, Passes: found.Passes, GaveUp: found.GaveUp);
    }

    /// <summary>
    /// Doubles a step while the true cost does not rise, and returns the best factor with its gain. With rows near each other's
    /// antipodes the cost is far flatter than on the map, and the map's steps would creep along for millions of rounds.
    /// </summary>
    private (double Factor, double Gain) Lengthen(Members members, ReadOnlySpan<double> step, double gain)
    {
        double noise = Measurable * Cost;
        double length = double.Hypot(step[0], step[1]);
        (double Factor, double Gain) best = (1, gain > noise ? gain : 0);
        Span<double> point = stackalloc double[3];
        for (double factor = 2; factor * length < Globe.Radius; factor *= 2)
        {
            map.Travel(step, factor, point);
            double saved = Cost - CostAt(members, point);
            if (saved < best.Gain - noise)
                break;
            if (saved > best.Gain + noise)
                best = (factor, saved);
        }

        return best;
    }

    private double CostAt(Members members, ReadOnlySpan<double> point)
    {
        double cost = 0;
        for (int i = 0; i < members.Count; i++)
        {
            double own = Context.Objective.RowCost(Exact.SquaredDistance(members[i], point), members.Weight(i));
            cost = Context.Objective.Policy.Combine(cost, own);
        }

        return cost;
    }
}
