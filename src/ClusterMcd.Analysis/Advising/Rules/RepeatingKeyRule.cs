using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Points out a log with many rows to each key. Only the user can tell what to sum up for each.</summary>
internal static class RepeatingKeyRule
{
    public static void Apply(Review review)
    {
        Column? key = review
            .Data.Choice.Table.Where(review.Roles.IsRepeatingKey)
            .MaxBy(column => NameHints.Owner().IsMatch(column.Name) ? 1 : 0);
        if (key is null)
            return;
        string name = Review.Quoted([key]);
        string first = key.Variety.Values + key.Variety.Missing < review.Data.Rows ? "the first " : "";
        review.Add(
            $"The key {name} repeats: {first}{Text.Count(key.Variety.Values, "row")} have only {key.Variety.Distinct} values. "
                + $"So this seems to be a log, and the clusters are of its single entries. To cluster by {name}, aggregate it to "
                + "one row for each, such as with SQL's GROUP BY, and pipe that in. "
                + "\"A log of events\" in the manual has an example."
        );
    }
}
