using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Points out a column of free text. Only the user can tell whether it matters more than the numbers.</summary>
internal static class FreeTextRule
{
    public static void Apply(Review review)
    {
        Column? prose = review.Data.Choice.Open.FirstOrDefault(column =>
            column is { Kind: ColumnKind.Text, Variety: { IsProse: true, NamesRows: true } }
        );
        if (prose is null)
            return;
        review.Add($"{Review.Quoted([prose])} holds free text. To cluster by that instead, give {new ClusterText(prose.Name)}");
    }
}
