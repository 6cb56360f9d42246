using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>Proven bounds on how far one row is from each candidate, in the float scaling's units.</summary>
internal readonly ref struct RowBounds(ReadOnlySpan<float> lower, ReadOnlySpan<float> centerSlack, float rowSlack, bool squared)
{
    private const float Rounding = 3e-7f;

    /// <summary>On the measures, padded with infinity.</summary>
    public readonly ReadOnlySpan<float> Lower = lower;

    private readonly ReadOnlySpan<float> centerSlack = centerSlack;

    /// <summary>The distance is at least this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Nearest(int candidate) => Distance(Lower[candidate]) * (1 - Rounding);

    /// <summary>The distance is at most this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Farthest(int candidate) => Distance(Lower[candidate] + centerSlack[candidate] + rowSlack) * (1 + Rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Distance(float measure) => squared ? MathF.Sqrt(float.MaxNative(0, measure)) : measure;
}
