using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMeans;

/// <summary>
/// What the objectives share whose cost is a multiple of the squared distance, so that a center follows from sums.
/// </summary>
internal abstract class MeanRules : ObjectiveRules
{
    public sealed override bool IsSummable => true;

    /// <summary>
    /// Finds the gain of every prefix and every single row. With centers at their means, rows of weight q and weighted sum s have
    /// φ = b − |s − q xᵢ|² / (Wᵢ − q) − |s − q xⱼ|² / (Wⱼ + q).
    /// </summary>
    [MethodImpl(Hot.Path)]
    public override Range ChooseRows(
        Cluster from,
        Cluster to,
        ReadOnlySpan<BoundaryRow> boundary,
        int most,
        RowStore rows,
        Span<double> scratch
    )
    {
        double Response(double leaving, double arriving, double moved) =>
            (from.IsFixed ? 0 : leaving / (from.Weight - moved)) + (to.IsFixed ? 0 : arriving / (to.Weight + moved));

        scratch.Clear();
        Span<double> leaving = scratch[..rows.Columns];
        Span<double> arriving = scratch.Slice(rows.Columns, rows.Columns);
        double offset = 0;
        double moved = 0;
        double best = 0;
        Range chosen = ..0;
        for (int i = 0; i < boundary.Length; i++)
        {
            (int row, _, double own, double margin) = boundary[i];
            double weight = rows.WeightOf(row);
            double alone = weight * margin - weight * weight * Response(own, own + margin, weight);
            if (alone < best)
            {
                best = alone;
                chosen = i..(i + 1);
            }

            if (i >= most)
                continue;

            moved += weight;
            offset += weight * margin;
            Exact.AddOffset(leaving, weight, rows[row], from.Center);
            Exact.AddOffset(arriving, weight, rows[row], to.Center);
            double together = offset - CostAt(Response(Exact.Dot(leaving, leaving), Exact.Dot(arriving, arriving), moved));
            if (together < best)
            {
                best = together;
                chosen = ..(i + 1);
            }
        }

        return chosen;
    }
}
