namespace ClusterMcd.Clustering.Fitting;

/// <summary>What labeling all rows yields besides the labels.</summary>
internal sealed record LabelCounts(double Cost, long[] Sizes, long Outliers)
{
    public static LabelCounts Of(double cost, ReadOnlySpan<int> labels, int k)
    {
        long[] counts = new long[k + 1];
        foreach (int label in labels)
            counts[label - ClusterModel.Outlier]++;
        return new(cost, counts[1..], counts[0]);
    }
}
