using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>A cluster's rows in single-precision tiles, ready for the kernel. Their order is arbitrary.</summary>
internal sealed class RowBag(int columns)
{
    private int[] ids = [];
    private float[] expiries = [];
    private float[] tiles = [];

    public int Count { get; private set; }

    public Span<int> Ids => ids.AsSpan(0, Count);

    /// <summary>
    /// Each row's expiry. A row keeps its label, unseen, as long as its cluster's drift stays below its expiry.
    /// </summary>
    public Span<float> Expiries => expiries.AsSpan(0, Count);

    /// <summary>Returns the tiles from a slot on, which must be the first of its tile.</summary>
    public ReadOnlySpan<float> TilesFrom(int slot) => tiles.AsSpan(slot * columns);

    /// <summary>Makes room for this many rows. Fill <see cref="Ids"/>, then call <see cref="Pack"/>.</summary>
    public void Reset(int count)
    {
        // New memory is zero already, and costs nothing until a scan first keeps bounds in it.
        Array.Clear(expiries);
        Reserve(count);
        Count = count;
    }

    public void Pack(RowStore rows, FloatScaling scaling) => scaling.Pack(new Members(rows, Ids), tiles);

    [MethodImpl(Hot.Path)]
    public void Add(int id, ReadOnlySpan<double> row, FloatScaling scaling)
    {
        Reserve(Count + 1);
        ids[Count] = id;
        expiries[Count] = 0;
        scaling.Pack(row, tiles, Count++);
    }

    /// <summary>Removes the row in a slot. The last row takes its place.</summary>
    [MethodImpl(Hot.Path)]
    public void RemoveAt(int slot)
    {
        int last = --Count;
        ids[slot] = ids[last];
        expiries[slot] = expiries[last];
        int to = Kernel.Offset(slot, columns);
        int from = Kernel.Offset(last, columns);
        for (int step = 0; step < columns * Kernel.TileRows; step += Kernel.TileRows)
            tiles[to + step] = tiles[from + step];
    }

    public void CopyFrom(RowBag other)
    {
        Count = other.Count;
        Reserve(Count);
        other.Ids.CopyTo(ids);
        other.Expiries.CopyTo(expiries);
        other.tiles.AsSpan(0, Kernel.Tiles(Count) * Kernel.TileRows * columns).CopyTo(tiles);
    }

    // Modest growth, because these arrays are most of a large fit's memory.
    private void Reserve(int count)
    {
        if (count <= ids.Length)
            return;
        int capacity = Kernel.Tiles(count + (count < 2048 ? count / 2 : count / 16)) * Kernel.TileRows;
        Array.Resize(ref ids, capacity);
        Array.Resize(ref expiries, capacity);
        Array.Resize(ref tiles, capacity * columns);
    }
}
