using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// The problem that a lower bound is proved for: each row pays its cost at one of some free centers, or its cap.
/// </summary>
/// <param name="Context">The fit.</param>
/// <param name="Rows">Prepared for the objective.</param>
/// <param name="Centers">The best ones known, the fixed ones first.</param>
/// <param name="Cost">Their cost without any limits.</param>
internal sealed record ProofTask(FitContext Context, RowStore Rows, CenterSet Centers, double Cost)
{
    /// <summary>The cost that the objective handed over. No fit asks for a bound without one.</summary>
    public ConvexCost ConvexCost => Context.Objective.ConvexCost!;

    /// <summary>The number of centers that are not fixed.</summary>
    public int Free => Centers.Count - Context.FixedCount;

    /// <summary>A bound on the relative error of a sum over the rows, many times as large as the worst case.</summary>
    public double Rounding => 4e-15 * (Rows.Count + 64.0 * (Rows.Columns + 4));

    /// <summary>
    /// Returns a row's cap: a little less than its cost at weight 1 as an outlier, or at the nearest fixed center. It is infinite
    /// without either.
    /// </summary>
    public double CapOf(int row)
    {
        double measure = Context.Ceiling;
        for (int label = 0; label < Context.FixedCount; label++)
            measure = Math.Min(measure, Centers.Measure(Rows[row], label));

        // An arc near the antipode has lost half of its digits.
        return double.IsInfinity(measure) ? measure : Context.Objective.CostAt(measure * (1 - Rounding));
    }
}
