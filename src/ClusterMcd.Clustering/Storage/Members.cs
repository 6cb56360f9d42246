using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Storage;

/// <summary>Some rows of a matrix, such as one cluster's.</summary>
internal readonly ref struct Members(RowStore rows, ReadOnlySpan<int> ids)
{
    private const int PrefetchAhead = 8;

    public readonly RowStore Rows = rows;
    public readonly ReadOnlySpan<int> Ids = ids;

    public int Count => Ids.Length;

    /// <summary>Reads one of the rows. They are scattered, so this also prefetches a later one.</summary>
    public ReadOnlySpan<double> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (index + PrefetchAhead < Ids.Length)
                Rows.Prefetch(Ids[index + PrefetchAhead]);
            return Rows[Ids[index]];
        }
    }

    public double Weight(int index) => Rows.WeightOf(Ids[index]);
}
