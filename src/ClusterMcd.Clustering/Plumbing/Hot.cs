using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Plumbing;

/// <summary>Compilation options for the code that a fit spends its time in.</summary>
internal static class Hot
{
    /// <summary>
    /// Marks methods that run for every row. A fit is often over before the JIT would replace its first, unoptimized code, so
    /// these are optimized at once.
    /// </summary>
    public const MethodImplOptions Path = MethodImplOptions.AggressiveOptimization;
}
