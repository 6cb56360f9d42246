using ClusterMcd.Analysis.Input;

namespace ClusterMcd.Analysis.Describing;

/// <summary>What the table's own cells add to a fit. One more reading of the table collects it all.</summary>
public sealed class RowDetails
{
    private readonly RowNames names;

    internal RowDetails(FitAnalysis fit, LocalData rows)
    {
        Notable = new(fit);
        names = new(fit.Description, Notable.Typical.Concat(Notable.Doubtful).SelectMany(each => each).ToHashSet());
        var carried = new CarriedColumns(fit);
        var numbers = new CarriedNumbers(fit);
        rows.ForEachRow((row, cells) =>
        {
            names.Take(row, cells);
            carried.Take(row, cells);
            numbers.Take(row, cells);
        });
        Spreads = carried.Spreads();
        Numbers = numbers.Spreads();
    }

    public NotableRows Notable { get; }

    /// <summary>How the levels of the columns that were not clustered spread over the clusters.</summary>
    public Spread[] Spreads { get; }

    /// <summary>The measurements that were not clustered, by cluster.</summary>
    public NumberSpread[] Numbers { get; }

    /// <summary>Whether a column names the rows. Otherwise their names are their places.</summary>
    public static bool HaveNames(DataDescription data) => RowNames.FindNamingColumn(data) >= 0;

    /// <summary>Returns the name of a notable row.</summary>
    public string NameOf(int row) => names[row];
}
