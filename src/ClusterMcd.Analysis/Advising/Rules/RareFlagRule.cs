using ClusterMcd.Tables;
using ClusterMcd.Tables.Preparing;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>
/// Advises keeping a rare yes or no out of a scaling, as a category. Dividing by its small deviation would set its few rows far apart
/// from all others, and they would pass for a clear group.
/// </summary>
internal static class RareFlagRule
{
    /// <summary>At this share of the rows, the two values of a standardized flag lie 2.5 apart.</summary>
    private const double Rare = 0.2;

    public static void Apply(Review review)
    {
        bool isStandardized = review.Data.Request.Scaling is Scaling.Standard or Scaling.Robust
            || review.Found.Any(advice => advice.Change is ScaleColumns);
        if (!isStandardized)
            return;
        HashSet<Column> open = [.. review.Data.Choice.Open];
        Column[] flags =
        [
            .. review.Numbers.Where(each => open.Contains(each.Column) && IsRareFlag(review.Data.Statistics[each.Index]))
                .Select(each => each.Column),
        ];
        if (flags.Length == 0)
            return;
        review.Add(
            $"Scaling would let the few rows with a rare flag stand far apart: {Review.Quoted(flags)}.",
            new AddCategories(Array.ConvertAll(flags, flag => flag.Name))
        );
    }

    /// <summary>
    /// Of all columns from 0 to 1 with a mean of p, only those with no value between have the variance p(1 − p).
    /// </summary>
    private static bool IsRareFlag(ColumnStatistics column) =>
        column is { Min: 0, Max: 1, Mean: < Rare or > 1 - Rare }
        && column.Deviation * column.Deviation > (1 - 1e-9) * column.Mean * (1 - column.Mean);
}
