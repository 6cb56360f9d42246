namespace ClusterMcd.Clustering.Limits;

/// <summary>Compares two labelings of the same rows.</summary>
internal static class LabelChanges
{
    /// <summary>Returns the rows whose labels differ. They are few, so it skips the others a vector at a time.</summary>
    public static List<int> Between(ReadOnlySpan<int> one, ReadOnlySpan<int> other)
    {
        List<int> changed = [];
        for (int row = one.CommonPrefixLength(other); row < one.Length; row += one[row..].CommonPrefixLength(other[row..]))
        {
            changed.Add(row);
            row++;
        }

        return changed;
    }
}
