namespace ClusterMcd.Clustering.Shapes;

/// <summary>Numbers clusters as users see them: the largest first, and equal ones in their present order.</summary>
internal static class SizeOrder
{
    /// <summary>Renumbers the labels. Returns the old label at each new position, and the new position of each old label.</summary>
    public static (int[] Order, int[] Positions) Apply(int[] labels, long[] sizes)
    {
        int[] order = [.. Enumerable.Range(0, sizes.Length).OrderByDescending(label => sizes[label])];
        int[] positions = new int[order.Length];
        for (int position = 0; position < order.Length; position++)
            positions[order[position]] = position;
        foreach (ref int label in labels.AsSpan())
            label = label == ClusterModel.Outlier ? label : positions[label];
        return (order, positions);
    }
}
