using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering;

/// <summary>What can be asked of an <see cref="Objective"/> without a fit.</summary>
public static class ObjectiveExtensions
{
    /// <summary>Whether the objective can give the row a distance. A row of zeros has none under cosine.</summary>
    public static bool Accepts(this Objective objective, ReadOnlySpan<double> row) => ObjectiveRules.Of(objective).Accepts(row);

    /// <summary>The index of the first row that the objective does not accept, or −1.</summary>
    public static int FirstRefused(this Objective objective, RowMatrix rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ObjectiveRules rules = ObjectiveRules.Of(objective);
        for (int row = 0; row < rows.Count && rules.RefusesSomeRows; row++)
        {
            if (!rules.Accepts(rows.Store.Stored(row)))
                return row;
        }

        return -1;
    }
}
