using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Bounds on how far one row is from each candidate, which cover all rounding. They are in the units of the
/// <see cref="Kernels.FloatScaling"/>.
/// </summary>
internal readonly ref struct RowBounds(ReadOnlySpan<float> lower, ReadOnlySpan<float> centerSlack, float rowSlack, bool squared)
{
    private const float Rounding = 3e-7f;

    /// <summary>A lower bound on the measure to each candidate, padded with infinity.</summary>
    public readonly ReadOnlySpan<float> Lower = lower;

    private readonly ReadOnlySpan<float> centerSlack = centerSlack;

    /// <summary>Returns a lower bound on the distance to a candidate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Nearest(int candidate) => Distance(Lower[candidate]) * (1 - Rounding);

    /// <summary>Returns an upper bound on the distance to a candidate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Farthest(int candidate) => Distance(Lower[candidate] + centerSlack[candidate] + rowSlack) * (1 + Rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Distance(float measure) => squared ? MathF.Sqrt(float.MaxNative(0, measure)) : measure;
}
