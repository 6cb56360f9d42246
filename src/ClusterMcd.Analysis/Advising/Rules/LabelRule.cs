using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises leaving out columns that label the rows and measure nothing.</summary>
internal static class LabelRule
{
    public static void Apply(Review review)
    {
        HashSet<Column> open = [.. review.Data.Choice.Open];
        void ExcludeOpen(Func<Column, bool> isAmiss, string reason) =>
            review.Exclude(column => open.Contains(column) && isAmiss(column), reason);

        ExcludeOpen(review.Roles.IsClass, "Clustered, but seems to hold a known class");
        ExcludeOpen(column => column.MayBeKey, "Clustered, but may be a key");
        ExcludeOpen(review.Roles.IsTime, "Clustered, but seems to say only when a row was recorded");
        ExcludeOpen(ColumnRoles.IsVersion, "Clustered, but seems to be a version number");
        review.Exclude(
            column => column is { Kind: ColumnKind.Text, Variety: { NamesRows: true, Values: >= 20 } },
            "Clustered as a category, but hardly two rows share a level"
        );
    }
}
