using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering;

/// <summary>Some rows of a matrix, such as one cluster's.</summary>
internal readonly ref struct Members(RowMatrix rows, ReadOnlySpan<int> ids)
{
    private const int Ahead = 8;

    public readonly RowMatrix Rows = rows;
    public readonly ReadOnlySpan<int> Ids = ids;

    public int Count => Ids.Length;

    /// <summary>The rows are scattered, so reading one also asks the memory for a later one.</summary>
    public ReadOnlySpan<double> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (index + Ahead < Ids.Length)
                Exact.Prefetch(Rows[Ids[index + Ahead]]);
            return Rows[Ids[index]];
        }
    }

    public double Weight(int index) => Rows.WeightOf(Ids[index]);
}
