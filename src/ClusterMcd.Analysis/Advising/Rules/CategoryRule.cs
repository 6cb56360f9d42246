using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises clustering text columns with few levels as categories.</summary>
internal static class CategoryRule
{
    public static void Apply(Review review)
    {
        ColumnChoice choice = review.Data.Choice;
        if (review.KeepsOnlyPlaces || !choice.Features.All(feature => feature is NumberFeature or CategoryFeature or TickFeature))
            return;
        Column[] left = [.. choice.Open.Where(review.Roles.IsCategory)];
        if (left.Length == 0)
            return;
        var change = new AddCategories(Array.ConvertAll(left, column => column.Name));
        if (!review.Add($"Left out, but could be clustered as categories: {Review.Quoted(left)}.", change))
            return;
        foreach (Column column in left)
            review.Variances[column.Name] = (1 - 1.0 / column.Variety.Distinct) / 2;
    }
}
