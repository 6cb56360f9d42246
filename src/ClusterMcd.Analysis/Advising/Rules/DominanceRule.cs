using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises scaling where a few columns have nearly all of the variance.</summary>
internal static class DominanceRule
{
    private const double DominantShare = 0.9;
    private const int MostDominant = 10;

    /// <summary>Beside the largest variance, one below this share of it plays no part.</summary>
    private const double Drowned = 0.01;

    public static void Apply(Review review)
    {
        DataDescription data = review.Data;
        bool mayScale =
            data.Objective != Objective.Cosine && data.Request.Scaling == Scaling.None && review.MayChange(Setting.Scaling);
        if (!mayScale || review.KeepsOnlyPlaces)
            return;
        KeyValuePair<string, double>[] ranked =
        [
            .. review.Variances.Where(each => each.Value > 0).OrderByDescending(each => each.Value),
        ];
        if (ranked.Length < 2 || !ranked.Any(each => data.IndexOf(each.Key) >= 0))
            return;
        double total = ranked.Sum(each => each.Value);
        int count = 1;
        double share = ranked[0].Value / total;
        for (; share <= DominantShare; count++)
            share += ranked[count].Value / total;
        int drowned = ranked.Count(each => each.Value < Drowned * ranked[0].Value);
        if (count > 1 && (count > MostDominant || 4 * drowned < ranked.Length))
            return;
        string names = Text.List(ranked[..count].Select(each => Text.Quote(Text.Shorten(each.Key, 50))));
        string subject = count == 1 ? $"The column {names} has" : $"The columns {names} have";
        string percent = $"{Math.Floor(100 * share)}%";
        review.Add($"{subject} {percent} of the variance, so the others hardly count.", new ScaleColumns(Scaling.Standard));
    }
}
