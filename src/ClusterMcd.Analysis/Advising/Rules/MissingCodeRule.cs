using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>Advises reading a number such as −999 as a missing value.</summary>
internal static class MissingCodeRule
{
    public static void Apply(Review review)
    {
        NumberColumn[] numbers = review.Numbers;
        var suspects = numbers.SelectMany(each =>
            MissingCode.Suspects(review.Rows, each.Index).Select(code => (each.Column, Code: code))
        );
        foreach (var same in suspects.GroupBy(each => each.Code.Written).Where(same => same.Any(each => each.Code.StandsApart)))
        {
            string finding =
                $"{same.Key} seems to stand for a missing value in "
                    + $"{Review.Quoted(same.Where(each => each.Code.StandsApart).Select(each => each.Column))}.";
            if (numbers.Any(each => MissingCode.IsMeasuredIn(review.Rows, each.Index, same.First().Code.Value)))
            {
                review.Add($"{finding} Elsewhere it is a measurement, so empty those cells.");
            }
            else if (review.Add(finding, new TreatAsMissing(same.Key)))
            {
                review.Values.TreatAsMissing(same.First().Code.Value);
                foreach ((Column column, MissingCode code) in same)
                {
                    if (!review.Logged.Contains(column))
                        review.Variances[column.Name] = code.Rest.Deviation * code.Rest.Deviation;
                    review.MissingShares[column.Name] += code.Share * (1 - review.MissingShares[column.Name]);
                }
            }
        }
    }
}
