using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Shapes;

/// <summary>Draws the rows on which ovals are searched for.</summary>
internal static class ShapeSample
{
    /// <summary>Returns all rows of positive weight, or a coreset of about this size if that leaves out half of them.</summary>
    public static RowStore Draw(RowStore rows, ClusteringOptions options, int size, Deadline deadline)
    {
        int[] weighted = rows.WeightedIds();
        RowStore drawn = rows;
        if (SampleRequest.Pays(weighted.Length, size))
        {
            var request = new SampleRequest(options.Clusters, size, new int[rows.Count], new((ulong)options.Seed), deadline);
            drawn = Coreset.Draw(FitSetup.Create(options, rows).Context, rows, request);
        }

        if (drawn == rows && weighted.Length < rows.Count)
            drawn = rows.Select(weighted, Array.ConvertAll(weighted, rows.WeightOf));
        return drawn.InPlaceIfSmall();
    }
}
