namespace ClusterMcd.Clustering.Search;

/// <summary>How long to search. It is counted in work and not in time, so that a result does not depend on the machine's load.</summary>
/// <param name="context">The fit.</param>
/// <param name="k">The number of clusters.</param>
/// <param name="searched">The number of rows that the search sees.</param>
/// <param name="all">The number of rows that they stand for.</param>
internal sealed class SearchBudget(FitContext context, int k, int searched, long all)
{
    /// <summary>The places that a center could go to grow with k.</summary>
    public int Relocations => 30 * (k + 10);

    /// <summary>How many relocations in a row may fail before a fresh start. A maximum needs long walks on its plateaus.</summary>
    public int RelocationPatience => (context.Objective.IsMaximum ? 10 : 2) * (5 + k + k / 10 * Math.Min(k, 1000));

    /// <summary>
    /// A hundred unpruned passes, or about one k-means start, and for small data a floor that nobody will notice. More rows
    /// earn a longer search only up to a point, since the summary does not grow with them.
    /// </summary>
    public double RelocationWork =>
        5e5 * (k + 10) + 100 * context.ScanWork(Math.Min(Math.Sqrt(all * (double)searched), 4.0 * searched), k);

    public double PopulationWork => 50 * RelocationWork;

    /// <summary>How many children in a row may fail to lower the best cost.</summary>
    public int Patience => 20 * (k + 10);
}
