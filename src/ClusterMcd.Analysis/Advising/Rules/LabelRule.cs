using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises leaving out columns that label the rows and measure nothing.</summary>
internal static class LabelRule
{
    private static readonly (Func<ColumnRoles, Column, bool> Holds, string Reason)[] Kinds =
    [
        ((roles, column) => roles.IsClass(column), "seems to hold a known class"),
        ((roles, column) => roles.IsOutcome(column), "seems to record an outcome, which is better compared between the clusters"),
        ((_, column) => column.MayBeKey, "may be a key"),
        ((roles, column) => roles.IsRank(column), "seems to be a rank or a running number"),
        ((roles, column) => roles.IsTime(column), "seems to say only when a row was recorded"),
        ((roles, column) => roles.IsCalendarPart(column), "seems to be a month or another part of a date"),
        ((_, column) => ColumnRoles.IsNamedAsCode(column), "seems to hold codes, whose size means nothing"),
        ((_, column) => ColumnRoles.IsVersion(column), "seems to be a version number"),
    ];

    public static bool Labels(ColumnRoles roles, Column column) => Kinds.Any(kind => kind.Holds(roles, column));

    public static void Apply(Review review)
    {
        HashSet<Column> open = [.. review.Data.Choice.Open];
        foreach ((Func<ColumnRoles, Column, bool> holds, string reason) in Kinds)
            review.Exclude(column => open.Contains(column) && holds(review.Roles, column), $"Clustered, but {reason}");
        review.Exclude(
            column => column is { Kind: ColumnKind.Text, Variety: { NamesRows: true, Values: >= 20 } },
            "Clustered as a category, but hardly two rows share a level"
        );
    }
}
