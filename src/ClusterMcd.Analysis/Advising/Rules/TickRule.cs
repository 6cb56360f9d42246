using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises reading columns that hold one value or nothing as tick boxes. Otherwise a no would count as unknown.</summary>
internal static class TickRule
{
    public static void Apply(Review review)
    {
        ColumnChoice choice = review.Data.Choice;
        IEnumerable<Column> clustered = review.Kept.ExceptBy(choice.Features.OfType<TickFeature>().Select(box => box.Column), Name);
        Column[] boxes = TickFeature.Among(choice.Open.Union(clustered));
        if (boxes.Length == 0)
            return;
        string finding = $"These seem to be tick boxes, where an empty cell means no: {Review.Quoted(boxes)}.";
        review.StartsAnew = review.Add(finding, new AddTicks(Array.ConvertAll(boxes, Name)));
    }

    private static string Name(Column column) => column.Name;
}
