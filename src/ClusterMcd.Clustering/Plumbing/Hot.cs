using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Plumbing;

internal static class Hot
{
    /// <summary>
    /// For methods that run for every row. A fit is often over before the JIT would replace its first, unoptimized code, so
    /// these are optimized at once.
    /// </summary>
    public const MethodImplOptions Path = MethodImplOptions.AggressiveOptimization;
}
