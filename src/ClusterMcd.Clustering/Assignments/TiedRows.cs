namespace ClusterMcd.Clustering.Assignments;

/// <summary>
/// A row of <paramref name="Owner"/> that is just as near to <paramref name="Label"/>. The owner is listed too.
/// </summary>
internal readonly record struct Tie(int Row, int Owner, int Label);

/// <summary>The ties of an assignment: all rows that are just as near to another center as to their own.</summary>
/// <param name="Rows">The matrix that the ties index.</param>
/// <param name="Ties">In an order that does not depend on the threads.</param>
/// <param name="IsComplete">False when there were too many to list.</param>
internal sealed record TiedRows(RowStore Rows, Tie[] Ties, bool IsComplete = true)
{
    /// <summary>Measures that differ by less than this share are equal, as far as rounded centers can tell.</summary>
    public const double Tolerance = 1e-12;

    /// <summary>Adds a tie for each candidate center, and for the outliers, that is as near to a row as its owner is.</summary>
    public static void List(
        CenterSet centers,
        ReadOnlySpan<double> row,
        int id,
        int owner,
        ReadOnlySpan<int> candidates,
        Buffer<Tie> ties
    )
    {
        double threshold = centers.Measure(row, owner) * (1 + Tolerance);
        int before = ties.Count;
        for (int i = 0; i <= candidates.Length; i++)
        {
            int label = i < candidates.Length ? candidates[i] : centers.Count;
            if (label != owner && centers.Measure(row, label) <= threshold)
                ties.Add(new(id, owner, label));
        }

        if (ties.Count > before)
            ties.Add(new(id, owner, owner));
    }
}
