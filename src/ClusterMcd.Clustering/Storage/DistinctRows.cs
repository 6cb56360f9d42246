using System.Numerics;

namespace ClusterMcd.Clustering.Storage;

/// <summary>Merges equal rows into one that carries their weight, which changes no cost.</summary>
internal static class DistinctRows
{
    /// <summary>At least this many distinct rows are counted before the search for repeats may give up.</summary>
    private const int AlwaysCounted = 1 << 13;
    private const int MostMerged = 1 << 19;

    /// <summary>
    /// Returns the merged rows, or the same ones where merging would not pay, and a count of the distinct rows of positive
    /// weight that is exact up to <paramref name="needed"/>.
    /// </summary>
    public static (RowStore Rows, int Distinct) Merge(RowStore rows, int needed)
    {
        int most = Math.Min(rows.Count, Math.Max(Math.Max(needed, AlwaysCounted), Math.Min(rows.Count / 2, MostMerged)));
        int[] table = new int[BitOperations.RoundUpToPowerOf2((uint)(2 * most + 2))];
        int[] firsts = new int[most];
        double[] weights = new double[most];
        double[] scratch = new double[rows.Columns];
        int count = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows.WeightOf(row) == 0)
                continue;
            int slot = (int)rows.Hash(row) & (table.Length - 1);
            while (table[slot] != 0 && !rows.AreEqual(firsts[table[slot] - 1], row, scratch))
                slot = (slot + 1) & (table.Length - 1);
            if (table[slot] == 0)
            {
                // Thousands of rows with hardly a repeat show that the rest has too few to matter.
                if (count == most || (count >= Math.Max(needed, AlwaysCounted) && count > 0.99 * row))
                    return (rows, count);
                firsts[count] = row;
                count++;
                table[slot] = count;
            }

            weights[table[slot] - 1] += rows.WeightOf(row);
        }

        bool pays = count < rows.Count && (2 * count <= rows.Count || (long)count * rows.Columns <= RowStore.CheapToCopy);
        if (!pays || Kernels.Exact.LargestMagnitude(weights) > RowMatrix.MaxWeight)
            return (rows, count);
        return (rows.Select(firsts.AsSpan(0, count), weights), count);
    }

    public static ulong Hash(ReadOnlySpan<double> row)
    {
        // Adding 0 turns −0 into 0.
        ulong hash = 0;
        foreach (double value in row)
            hash = BitOperations.RotateLeft((hash ^ BitConverter.DoubleToUInt64Bits(value + 0.0)) * 0x9E3779B97F4A7C15, 29);
        return SeededRandom.Mix(hash);
    }

    public static bool AreEqual(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        for (int column = 0; column < left.Length; column++)
        {
            if (left[column] != right[column])
                return false;
        }

        return true;
    }
}
