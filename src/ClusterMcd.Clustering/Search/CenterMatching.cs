namespace ClusterMcd.Clustering.Search;

/// <summary>Pairs the centers of two solutions greedily: the closest pairs first, and no center twice.</summary>
internal static class CenterMatching
{
    /// <summary>
    /// Returns, for each of the points, the label of its partner among the centers from <paramref name="first"/> on.
    /// </summary>
    public static int[] Match(FitContext context, ReadOnlySpan<double> points, CenterSet centers, int first)
    {
        int count = points.Length / context.Columns;
        int[] partners = new int[count];
        int[] order = new int[count];
        double[] nearest = new double[count];
        bool[] taken = new bool[centers.Count];
        var buffer = new Buffer<double>();

        (int Label, double Measure) NearestFree(ReadOnlySpan<double> point)
        {
            ReadOnlySpan<double> measures = centers.MeasuresFrom(point, buffer);
            int best = -1;
            for (int label = first; label < taken.Length; label++)
            {
                if (!taken[label] && (best < 0 || measures[label] < measures[best]))
                    best = label;
            }

            return (best, measures[best]);
        }

        for (int i = 0; i < count; i++)
        {
            order[i] = i;
            nearest[i] = NearestFree(points.Slice(i * context.Columns, context.Columns)).Measure;
        }

        Array.Sort(nearest, order);
        foreach (int i in order)
        {
            partners[i] = NearestFree(points.Slice(i * context.Columns, context.Columns)).Label;
            taken[partners[i]] = true;
        }

        return partners;
    }
}
