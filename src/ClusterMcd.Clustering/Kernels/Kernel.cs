using System.Runtime.Intrinsics;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// How a row and a center are compared. The result is called a measure, and ranks centers as their distances do. It is the
/// squared distance for <see cref="Euclidean"/>, and the distance itself for <see cref="Manhattan"/>.
/// </summary>
internal enum Metric
{
    Euclidean,
    Manhattan,
}

/// <summary>Which centers a scan compares. All lengths are in the units of the <see cref="FloatScaling"/>.</summary>
/// <param name="centers">All centers, one after the other.</param>
/// <param name="candidates">The centers to compare.</param>
internal ref struct ScanQuery(ReadOnlySpan<float> centers, ReadOnlySpan<int> candidates)
{
    public readonly ReadOnlySpan<float> Centers = centers;
    public readonly ReadOnlySpan<int> Candidates = candidates;

    /// <summary>The measure of the constant piece that outliers choose.</summary>
    public float Ceiling = float.PositiveInfinity;

    /// <summary>The label of a row for which that piece is the nearest.</summary>
    public int CeilingLabel;

    /// <summary>The label that the rows have now. A row that may not keep it is reported as a suspect.</summary>
    public int Own = -1;

    /// <summary>The distance from the rows' own center to the nearest center that is no candidate.</summary>
    public float Beyond = float.PositiveInfinity;
}

/// <summary>What a scan found for each row.</summary>
internal sealed class ScanResult(int rows)
{
    public int[] Labels { get; } = new int[rows];

    /// <summary>An upper bound on the distance to the nearest candidate.</summary>
    public float[] Distances { get; } = new float[rows];

    /// <summary>A lower bound on how much farther every other center is. Unless it is positive, the label may be wrong.</summary>
    public float[] Gaps { get; } = new float[rows];

    /// <summary>One bit a row, set when it may not keep its own label.</summary>
    public uint[] Suspects { get; } = new uint[rows / Kernel.TileRows];

    /// <summary>The largest of the distances among the rows that are no suspects.</summary>
    public float Radius { get; set; }
}

/// <summary>
/// Single-precision distances over tiles. A tile holds 32 rows, column after column, so a vector holds one column of
/// several rows and no operation crosses lanes.
/// </summary>
internal abstract class Kernel
{
    public const int TileRows = 32;

    /// <summary>
    /// The widest vectors that pay here, in bits. Vector512.IsHardwareAccelerated is false where the runtime knows that 512 bits
    /// would slow the clock.
    /// </summary>
    public static int BestWidth =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    /// <summary>Returns the number of tiles that hold this many rows.</summary>
    public static int Tiles(int rows) => (rows + TileRows - 1) / TileRows;

    /// <summary>The index of a row's first column. Its other columns follow at a stride of <see cref="TileRows"/>.</summary>
    public static int Offset(int row, int columns) => (row & -TileRows) * columns + (row & (TileRows - 1));

    public static Kernel Create(Metric metric, int columns, int width) =>
        metric == Metric.Euclidean ? Create<SquaredDifference>(columns, width) : Create<AbsoluteDifference>(columns, width);

    /// <summary>Finds each row's nearest candidate, with bounds that cover every rounding error.</summary>
    public abstract void Scan(ReadOnlySpan<float> tiles, int rows, in ScanQuery query, ScanResult result);

    /// <summary>
    /// Returns the potential of k-means++, Σ weight · min(cost, cost at the center), over whole tiles. A cost is the measure, or
    /// with <paramref name="root"/> its square root. Given <paramref name="tileSums"/>, it also stores the lowered costs and each
    /// tile's sum.
    /// </summary>
    public abstract double Potential(
        ReadOnlySpan<float> tiles,
        ReadOnlySpan<float> center,
        bool root,
        ReadOnlySpan<float> weights,
        Span<float> costs,
        Span<float> tileSums
    );

    private static Kernel Create<TTerm>(int columns, int width)
        where TTerm : struct, IDistanceTerm =>
        width switch
        {
            512 => new TileKernel<Simd512, Vector512<float>, TTerm>(columns),
            256 => new TileKernel<Simd256, Vector256<float>, TTerm>(columns),
            _ => new TileKernel<Simd128, Vector128<float>, TTerm>(columns),
        };
}

/// <summary>What one column adds to a measure. As a type argument, it costs no branch in the loop.</summary>
internal interface IDistanceTerm
{
    static abstract bool IsSquared { get; }
}

internal readonly struct SquaredDifference : IDistanceTerm
{
    public static bool IsSquared => true;
}

internal readonly struct AbsoluteDifference : IDistanceTerm
{
    public static bool IsSquared => false;
}
