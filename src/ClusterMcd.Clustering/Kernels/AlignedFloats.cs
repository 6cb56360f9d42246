using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>Floats that start on a cache line, so that no vector load straddles two.</summary>
internal sealed class AlignedFloats
{
    public const int PerLine = 16;

    private float[] items = [];
    private int start;

    public int Length { get; private set; }

    public Span<float> Span => items.AsSpan(start, Length);

    /// <summary>Rounds a length up to a whole number of cache lines.</summary>
    public static int Padded(int length) => (length + PerLine - 1) & -PerLine;

    /// <summary>
    /// Sets the length, and returns the floats. Growing beyond the capacity drops the contents, and gives memory that is zero.
    /// </summary>
    public unsafe Span<float> Resize(int length)
    {
        if (start + length > items.Length)
        {
            items = GC.AllocateArray<float>(length + PerLine, pinned: true);
            start = (int)(-(nint)Unsafe.AsPointer(ref items[0]) / sizeof(float) & (PerLine - 1));
        }

        Length = length;
        return Span;
    }
}
