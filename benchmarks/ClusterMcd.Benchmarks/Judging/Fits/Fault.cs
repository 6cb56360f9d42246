namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Something that the judge found wrong.</summary>
/// <param name="Kind">A few fixed words. The shrinker keeps only those changes that leave them as they are.</param>
/// <param name="Detail">The numbers that show it.</param>
internal sealed record Fault(string Kind, string Detail = "")
{
    public override string ToString() => $"{Kind}: {Detail}";
}
