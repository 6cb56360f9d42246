using System.Runtime.Intrinsics;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// Single-precision measures for rows of many columns. Rows are stored one after the other, padded with zeros to
/// <see cref="Stride"/>. A panel holds a few centers column after column, so a vector holds one column of several centers.
/// </summary>
internal abstract class WideKernel(int columns)
{
    /// <summary>The number of rows that are compared with a panel at a time.</summary>
    public const int RowsAtOnce = 6;

    /// <summary>Centers are padded to a multiple of this number, which the panel of every vector width divides.</summary>
    public const int CenterGroup = 32;

    /// <summary>Half the distance between 1 and the next float.</summary>
    public const float Roundoff = 6e-8f;

    public int Columns { get; } = columns;

    public int Stride { get; } = AlignedFloats.Padded(columns);

    /// <summary>The number of centers in a panel.</summary>
    public abstract int PanelWidth { get; }

    /// <summary>
    /// The factor with which a point's <see cref="Size"/> enters its measures beside the kernel's sum. It is 1 in |x − c|² = |x|²
    /// + |c|² − 2⟨x, c⟩, and 0 for Manhattan distances.
    /// </summary>
    public abstract float SizeFactor { get; }

    public static WideKernel Create(Metric metric, int columns, int width) =>
        metric == Metric.Euclidean ? Create<SquaredDifference>(columns, width) : Create<AbsoluteDifference>(columns, width);

    /// <summary>Writes, for each row and center, rowTerm + centerTerm + (−2⟨x, c⟩ or Σ|x − c|).</summary>
    /// <param name="rows">A multiple of <see cref="RowsAtOnce"/> rows.</param>
    /// <param name="rowTerms">One for each row.</param>
    /// <param name="panels">The centers.</param>
    /// <param name="centerTerms">One for each center, a multiple of <see cref="CenterGroup"/>.</param>
    /// <param name="results">Receives the centers' results, row after row.</param>
    public abstract void Compare(
        ReadOnlySpan<float> rows,
        ReadOnlySpan<float> rowTerms,
        ReadOnlySpan<float> panels,
        ReadOnlySpan<float> centerTerms,
        Span<float> results
    );

    /// <summary>The measure between two padded points, from their differences.</summary>
    public abstract float Measure(ReadOnlySpan<float> left, ReadOnlySpan<float> right);

    /// <summary>A padded point's measure from the origin.</summary>
    public abstract float Size(ReadOnlySpan<float> point);

    /// <summary>Adds factor · point to the sum. Both are padded.</summary>
    public abstract void AddScaled(Span<float> sum, float factor, ReadOnlySpan<float> point);

    /// <summary>Finds the smallest values, in rising order, and among equal ones the first. Returns how many there are.</summary>
    /// <param name="values">A multiple of <see cref="CenterGroup"/>, padded with infinity.</param>
    /// <param name="positions">Receives their indices. It asks for fewer than <see cref="CenterGroup"/>.</param>
    /// <param name="bound">A finite value that as many as are asked for lie at or below, if one is known. It saves a scan.</param>
    public abstract int Smallest(ReadOnlySpan<float> values, Span<int> positions, float? bound = null);

    private static WideKernel Create<TTerm>(int columns, int width)
        where TTerm : struct, IDistanceTerm =>
        width switch
        {
            512 => new PanelKernel<Simd512, Vector512<float>, TTerm>(columns),
            256 => new PanelKernel<Simd256, Vector256<float>, TTerm>(columns),
            _ => new PanelKernel<Simd128, Vector128<float>, TTerm>(columns),
        };
}
