using ClusterMcd.Clustering;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises clustering a latitude and a longitude on the sphere.</summary>
internal static class PlaceRule
{
    public static void Apply(Review review)
    {
        if (review.Roles.Coordinates() is not var (latitude, longitude))
            return;
        var change = new ClusterPlaces(latitude.Name, longitude.Name);
        string finding =
            $"{Review.Quoted([latitude, longitude])} seem to be coordinates, and are treated as if the Earth were flat.";
        review.KeepsOnlyPlaces = review.Kept.ToHashSet().SetEquals([latitude, longitude]);
        if (review.KeepsOnlyPlaces && WorksOnSphere(review.Data.Objective))
            review.Add(finding, change);
        else
            review.Add($"{finding} To cluster by place alone, give {change}");
    }

    /// <summary>Asks the library, which alone knows what goes with what.</summary>
    private static bool WorksOnSphere(Objective objective)
    {
        try
        {
            new ClusteringOptions { Clusters = 1, Objective = objective, Space = Space.Sphere }.Validate(weighted: false);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
