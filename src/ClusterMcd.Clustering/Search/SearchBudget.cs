using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Search;

/// <summary>How long to search, in trials and in the units of the <see cref="WorkModel"/>.</summary>
/// <param name="context">The fit.</param>
/// <param name="k">The number of clusters.</param>
/// <param name="searched">The rows that the search sees.</param>
/// <param name="all">The number of rows that they stand for.</param>
internal sealed class SearchBudget(FitContext context, int k, Assigner searched, long all)
{
    private const int RelocationsPerPlace = 30;
    private const int ChildrenPerPlace = 20;

    /// <summary>
    /// The work for each place that any search gets: about a millisecond, which nobody will notice. It is all that small data
    /// gets.
    /// </summary>
    private const double FloorPerPlace = 5e5;

    /// <summary>The unpruned passes that a search may spend, about as many as one k-means start takes.</summary>
    private const int Passes = 100;

    /// <summary>More rows earn a longer search only up to this factor, since the sample does not grow with them.</summary>
    private const double MostForMoreRows = 4;

    /// <summary>
    /// The allowance stops growing at this many places. So many centers jump in batches, which cost far less for each.
    /// </summary>
    private const int MostPlaces = 512;

    /// <summary>The most centers that a pass counts. Among more, the scanners leave out nearly all.</summary>
    private const int MostScanned = 256;

    private const int ThoroughFactor = 50;

    /// <summary>The most relocations to try.</summary>
    public int Relocations => RelocationsPerPlace * Places;

    /// <summary>How many relocations in a row may fail before a fresh start.</summary>
    public int RelocationPatience => context.Objective.Policy.Patience * (5 + k + k / 10 * Math.Min(k, 1000));

    /// <summary>The most work to spend on relocations.</summary>
    public double RelocationWork => searched.Rule.RelocationWork(UsualWork, context.Work, searched.Rows.Count, k);

    /// <summary>The most work to spend on the population of the thorough effort.</summary>
    public double PopulationWork => ThoroughFactor * UsualWork * Math.Sqrt(searched.Rule.SearchFactor);

    /// <summary>How many children in a row may fail to lower the best cost.</summary>
    public int Patience => ChildrenPerPlace * Places;

    /// <summary>The work for relocations where each row takes its nearest center.</summary>
    private double UsualWork =>
        FloorPerPlace * Math.Min(Places, MostPlaces) + Passes * context.Work.Scan(RowsEarned, Math.Min(k, MostScanned));

    /// <summary>A rough count of the places that a center could go to. It grows with k, and even a small k has several.</summary>
    private int Places => k + 10;

    /// <summary>The number of rows whose passes measure the budget. It lies between those searched and all.</summary>
    private double RowsEarned => Math.Min(Math.Sqrt(all * (double)searched.Rows.Count), MostForMoreRows * searched.Rows.Count);
}
