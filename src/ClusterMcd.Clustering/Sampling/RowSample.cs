namespace ClusterMcd.Clustering.Sampling;

/// <summary>Draws rows uniformly, by reservoir sampling.</summary>
internal static class RowSample
{
    /// <summary>
    /// Draws at most <paramref name="size"/> of the eligible rows, in order. The same arguments give the same rows.
    /// </summary>
    public static int[] Uniform(int count, int size, Func<int, bool> eligible)
    {
        var random = new SeededRandom(0);
        var reservoir = new List<int>();
        for (int row = 0, seen = 0; row < count; row++)
        {
            if (!eligible(row))
                continue;
            seen++;
            if (seen <= size)
            {
                reservoir.Add(row);
                continue;
            }
            int slot = random.Next(seen);
            if (slot < size)
                reservoir[slot] = row;
        }

        reservoir.Sort();
        return [.. reservoir];
    }
}
