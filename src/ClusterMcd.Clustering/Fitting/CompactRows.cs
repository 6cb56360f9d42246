namespace ClusterMcd.Clustering.Fitting;

/// <summary>
/// The rows in the form that takes a fit least work: without the columns that are 0 throughout, and sparse or dense by what is
/// left. So empty columns do not change how a fit goes.
/// </summary>
internal sealed class CompactRows
{
    /// <summary>Many rows are copied only if at least one column in this many is empty.</summary>
    private const int EmptyOneIn = 8;

    /// <summary>The columns that are kept, in rising order.</summary>
    private readonly int[] used;
    private readonly int allColumns;

    private CompactRows(RowStore rows, int[] used, int allColumns)
    {
        Rows = rows;
        this.used = used;
        this.allColumns = allColumns;
    }

    public RowStore Rows { get; }

    /// <summary>Returns the compact form of prepared rows, or null if they are best as they are.</summary>
    public static CompactRows? Of(RowStore rows, ClusteringOptions options)
    {
        // Constraints and the sphere name their columns. Given centers of the wrong length are refused later.
        IReadOnlyList<double>[] given = [.. options.FixedCenters ?? [], .. options.InitialCenters ?? []];
        if (options.HasConstraints || options.Space != Space.Flat || given.Any(center => center.Count != rows.Columns))
            return null;

        int[] used = UsedColumns(rows, given);
        bool dropsColumns = used.Length < rows.Columns && FitMemory.HasRoomToCopy(rows);
        RowStore compact = FitSetup.BestStorage(dropsColumns ? rows.SelectColumns(used) : rows, options);
        return compact == rows ? null : new(compact, dropsColumns ? used : [.. Enumerable.Range(0, rows.Columns)], rows.Columns);
    }

    /// <summary>Returns the options with the given centers in the compact columns.</summary>
    public ClusteringOptions Narrow(ClusteringOptions options)
    {
        double[] Narrowed(IReadOnlyList<double> center) => Array.ConvertAll(used, column => center[column]);
        return options with
        {
            FixedCenters = options.FixedCenters?.Select(Narrowed).ToArray(),
            InitialCenters = options.InitialCenters?.Select(Narrowed).ToArray(),
        };
    }

    /// <summary>Puts the empty columns back into centers that lie one after the other.</summary>
    public double[] Widen(double[] centers)
    {
        double[] wide = new double[centers.Length / used.Length * allColumns];
        for (int i = 0; i < centers.Length; i++)
            wide[i / used.Length * allColumns + used[i % used.Length]] = centers[i];
        return wide;
    }

    /// <summary>Returns the columns in which a row or a given center is not 0. It returns all if too few are empty.</summary>
    private static int[] UsedColumns(RowStore rows, IReadOnlyList<double>[] given)
    {
        int[] all = [.. Enumerable.Range(0, rows.Columns)];
        int fewestEmpty = (long)rows.Count * rows.NumbersPerRow <= RowStore.CheapToCopy ? 1 : 1 + (rows.Columns - 1) / EmptyOneIn;
        int[] empty = Array.FindAll(rows.EmptyColumns(fewestEmpty), column => given.All(center => center[column] == 0));
        return empty.Length < fewestEmpty || empty.Length == all.Length ? all : [.. all.Except(empty)];
    }
}
