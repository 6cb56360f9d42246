using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// Maps rows into single precision: centered, so that an offset costs no digits, and scaled, so that squares fit.
/// </summary>
internal sealed class FloatScaling
{
    private readonly double[] origin;

    public FloatScaling(RowStore rows)
    {
        Scale = rows.LargestMagnitude == 0 ? 1 : Math.ScaleB(1, Math.Min(1000, 36 - Math.ILogB(rows.LargestMagnitude)));

        origin = rows.Middle();
    }

    /// <summary>Single-precision lengths are this many times the true ones. A power of two.</summary>
    public double Scale { get; }

    /// <summary>
    /// The size, in single-precision units, of the double-precision error in a row that is scaled on its way here.
    /// </summary>
    public double Blur => 1e-15 * Exact.LargestMagnitude(origin) * origin.Length * Scale;

    /// <summary>Writes a point in single precision, centered and scaled.</summary>
    public void Convert(ReadOnlySpan<double> point, Span<float> target) => Convert(point, 1, target);

    public void Convert(ReadOnlySpan<double> point, double factor, Span<float> target) =>
        Floats.Shift(point, factor, origin, Scale, target);

    public void Convert(ReadOnlySpan<float> point, double factor, Span<float> target) =>
        Floats.Shift(point, factor, origin, Scale, target);

    /// <summary>Converts a single-precision point back to the rows' own units.</summary>
    public double[] Restore(ReadOnlySpan<float> point)
    {
        double[] restored = new double[origin.Length];
        for (int column = 0; column < restored.Length; column++)
            restored[column] = point[column] / Scale + origin[column];
        return restored;
    }

    /// <summary>Writes rows into tiled storage, from the first slot on.</summary>
    [MethodImpl(Hot.Path)]
    public void Pack(Members rows, Span<float> tiles)
    {
        for (int slot = 0; slot < rows.Count; slot++)
            Pack(rows[slot], tiles, slot);
    }

    /// <summary>Writes a row into a slot of tiled storage.</summary>
    [MethodImpl(Hot.Path)]
    public unsafe void Pack(ReadOnlySpan<double> row, Span<float> tiles, int slot)
    {
        int columns = origin.Length;
        double scale = Scale;
        fixed (float* target = tiles.Slice(Kernel.Offset(slot, columns), (columns - 1) * Kernel.TileRows + 1))
        fixed (
            double* source = row[..columns],
                shift = origin
        )
        {
            for (nint column = 0; column < columns; column++)
                target[column * Kernel.TileRows] = (float)((source[column] - shift[column]) * scale);
        }
    }
}
