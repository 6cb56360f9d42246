using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Objectives.KMeans;

/// <summary>The weighted sum of squares.</summary>
internal class KMeansRules : ObjectiveRules
{
    public override bool IsSummable => true;

    public override Cluster CreateCluster(FitContext context) => new MeanCluster(context);

    /// <summary>Prices every prefix: φ = b − |s − q xᵢ|² / (Wᵢ − q) − |s − q xⱼ|² / (Wⱼ + q), with centers at their means.</summary>
    public override int ChoosePrefix(Cluster from, Cluster to, ReadOnlySpan<BoundaryRow> boundary, RowMatrix rows, Span<double> scratch)
    {
        scratch.Clear();
        Span<double> leaving = scratch[..rows.Columns], arriving = scratch.Slice(rows.Columns, rows.Columns);
        double offset = 0, moved = 0, best = 0;
        int length = 0;
        for (int i = 0; i < boundary.Length; i++)
        {
            double weight = rows.WeightOf(boundary[i].Row);
            moved += weight;
            offset += weight * boundary[i].Margin;
            Exact.AddOffset(leaving, weight, rows[boundary[i].Row], from.Center);
            Exact.AddOffset(arriving, weight, rows[boundary[i].Row], to.Center);
            double response = (from.IsFixed ? 0 : Exact.Dot(leaving, leaving) / (from.Weight - moved))
                + (to.IsFixed ? 0 : Exact.Dot(arriving, arriving) / (to.Weight + moved));
            if (offset - CostAt(response) < best) (best, length) = (offset - CostAt(response), i + 1);
        }

        return length;
    }
}
