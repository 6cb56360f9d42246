using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>Estimates the memory that a fit takes beside its rows, and refuses one that would run out of it.</summary>
internal static class FitMemory
{
    // All of these are bytes for each column. They matter where rows are wide, however few the rows are.

    /// <summary>
    /// The bytes of scratch space. The seeding and each pass pad their rows to a whole tile, and the centers to a whole vector.
    /// </summary>
    private const int Scratch = 900;

    /// <summary>The bytes for a center, its sums, its proposal and its copies.</summary>
    private const int PerCenter = 6 * sizeof(double);

    /// <summary>The bytes for a center of sparse rows, with its sums and its copies.</summary>
    private const int PerSparseCenter = 8 * sizeof(double);

    /// <summary>The bytes for one tile, which even a cluster of one row has.</summary>
    private const int PerTile = Kernel.TileRows * sizeof(float);

    /// <summary>The bytes for a cluster's copy in the journal. In time, relocations copy most of the clusters' tiles.</summary>
    private const int PerJournalEntry = 3 * PerTile / 4;

    /// <summary>The bytes for the window of nearby values that a median keeps.</summary>
    private const int PerMedian = 200;

    private static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Requires room for the centers of sparse rows, which are dense.</summary>
    public static void RequireForSparseFit(int columns, ClusteringOptions options)
    {
        double numbers = (double)options.Clusters * columns;
        if (numbers > Array.MaxLength / 2 || !Fits(PerSparseCenter * numbers))
            throw Refusal(columns, options, PerSparseCenter * numbers);
    }

    /// <summary>Whether there is room for a second copy of the rows as they are stored.</summary>
    public static bool HasRoomToCopy(RowStore rows) => HasRoomFor((double)rows.Count * rows.NumbersPerRow);

    /// <summary>Whether there is room for an array of this many doubles, and as much again.</summary>
    public static bool HasRoomFor(double numbers) => numbers <= Array.MaxLength && Fits(2 * sizeof(double) * numbers);

    /// <summary>Requires room for a dense copy of sparse rows.</summary>
    public static void RequireToFillIn(RowStore rows)
    {
        if (HasRoomFor((double)rows.Count * rows.Columns))
            return;
        throw new ArgumentException(
            "Only kmeans and cosine, without bounds or limits and not as baselines, work on sparse rows. This fit needs "
                + $"{rows.Count} dense rows of {rows.Columns} columns, which do not fit in memory. Use one of those objectives, "
                + "or fewer columns."
        );
    }

    /// <summary>Requires room for the clusters of dense rows, and for the scratch space of their passes.</summary>
    public static void RequireForDenseFit(RowStore rows, ClusteringOptions options, AssignmentRule rule)
    {
        // A k above the number of rows has a refusal of its own.
        double k = Math.Min(options.Clusters, (double)rows.Count + options.FixedCount);
        Metric metric = ObjectiveRules.Of(options).Metric;
        int perCluster = options.Objective == Objective.KMedians ? PerCenter + PerMedian : PerCenter;
        int perTiles = options.Effort == Effort.Fast ? PerTile : PerTile + PerJournalEntry;
        double withoutTiles = rows.Columns * (Scratch + k * perCluster);
        double withTiles = withoutTiles + rows.Columns * k * perTiles;
        if (Fits(withTiles))
            return;
        if (!Fits(withoutTiles))
            throw Refusal(rows.Columns, options, withoutTiles);

        // Finding out which scanner suits the rows copies some rows, so it comes last.
        bool isBaseline = options.Algorithm != Algorithm.Mcd;
        if (!rule.Restricts && (isBaseline || !DataShape.SuitsShortlists(metric, rows, options.Clusters)))
            throw Refusal(rows.Columns, options, withTiles);
    }

    /// <summary>Whether this many more bytes are free, if need be after a full garbage collection.</summary>
    private static bool Fits(double bytes)
    {
        // A small need is never refused, since a process that swaps may hold more than the machine has.
        long available = Available;
        return bytes <= available / 8
            || bytes <= available - GC.GetTotalMemory(forceFullCollection: false)
            || bytes <= available - GC.GetTotalMemory(forceFullCollection: true);
    }

    private static ArgumentException Refusal(int columns, ClusteringOptions options, double bytes)
    {
        bool isOne = options.Clusters == 1;
        string subject = isOne
            ? $"Rows of {columns} columns do not fit in memory, even with one center."
            : $"{options.Clusters} centers of {columns} columns do not fit in memory.";
        long free = Math.Max(0, Available - GC.GetTotalMemory(forceFullCollection: false));
        return new(
            $"{subject} The fit needs {(long)bytes >> 20} MB or more beside the rows, and {free >> 20} of {Available >> 20} MB "
                + $"are free. Use fewer {(isOne ? "columns" : "of either")}."
        );
    }
}
