namespace ClusterMcd.Cli.Hosting;

/// <summary>
/// Forces collections for the libraries. A collection stops the whole process, so only the program may ask for one.
/// </summary>
internal static class ProcessMemory
{
    /// <summary>Collects garbage now, so that it is not collected during what comes next.</summary>
    public static void Collect() => GC.Collect();

    /// <summary>Collects garbage and gives the freed memory back to the system.</summary>
    public static void Return() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
}
