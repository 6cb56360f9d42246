namespace ClusterMcd.Clustering.Plumbing;

/// <summary>A growing array that hands out spans. It is cleared and reused, so that inner loops do not allocate.</summary>
internal sealed class Buffer<T>
{
    private T[] items = [];

    public int Count { get; private set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ref T this[int index] => ref items[index];

    public void Clear() => Count = 0;

    public void Add(T item)
    {
        if (Count == items.Length)
            Array.Resize(ref items, Math.Max(16, 2 * Count));
        items[Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> added) => added.CopyTo(Resize(Count + added.Length)[^added.Length..]);

    /// <summary>
    /// Sets the count, and returns the items. The first ones are kept, and any further ones hold whatever was there.
    /// </summary>
    public Span<T> Resize(int count)
    {
        if (count > items.Length)
            Array.Resize(ref items, Math.Max(count, 2 * items.Length));
        Count = count;
        return Span;
    }
}
