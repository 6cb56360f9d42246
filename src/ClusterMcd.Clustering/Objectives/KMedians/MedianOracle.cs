using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>The hypodifferential of a cluster's Manhattan distances, for the general solver.</summary>
internal sealed class MedianOracle(RowStore rows, int[] ids, double[] center) : ISupportOracle
{
    public int Dimension => center.Length;

    public Vertex Support(double offsetWeight, ReadOnlySpan<double> h)
    {
        double offset = 0;
        double[] slope = new double[center.Length];
        foreach (int id in ids)
        {
            ReadOnlySpan<double> row = rows[id];
            for (int column = 0; column < slope.Length; column++)
            {
                double difference = center[column] - row[column];
                int sign = offsetWeight * difference + h[column] >= 0 ? 1 : -1;
                offset += rows.WeightOf(id) * (sign * difference - Math.Abs(difference));
                slope[column] += rows.WeightOf(id) * sign;
            }
        }

        return new(offset, slope);
    }
}
