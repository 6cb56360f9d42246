using System.Text.RegularExpressions;
using ClusterMcd.Tables.Detecting;

namespace ClusterMcd.Tables.Classifying;

/// <summary>
/// Tells whole numbers that name something from those that measure it. The weaker the name, the more the values must show.
/// </summary>
internal static partial class Keys
{
    private const string Owners =
        "customer|client|user|account|order|invoice|product|member|patient|employee|student|store|transaction|record|subject";
    private const string MoreOwners = "cust|acct|emp|item|shop|sample|serial|ticket|policy|card|roll|vendor|supplier|station";

    /// <summary>With fewer values, a measurement may well have no repeats.</summary>
    private const int TellingCount = 20;

    /// <summary>Names that need no evidence, since a table of orders repeats its customers' keys.</summary>
    public static bool HasKeyName(string name) => IdName().IsMatch(name) || CodeName().IsMatch(name);

    /// <param name="name">As written; null without a header.</param>
    /// <param name="position">The column's index.</param>
    /// <param name="values">Its first values.</param>
    public static bool IsKey(string? name, int position, long[] values)
    {
        bool counts = values.Length >= 2 && Enumerable.Range(1, values.Length - 1).All(i => values[i] == values[0] + i);
        if (name is null)
            return position == 0 && counts && values[0] is 0 or 1 && values.Length >= 5;
        if (name.Length == 0 || name.StartsWith("Unnamed: ", StringComparison.Ordinal))
            return counts || (position == 0 && NeverRepeat(values));

        // These names also occur for measurements, such as "paid" or a price index, so the values must count up.
        if (counts && (IndexName().IsMatch(name) || name.EndsWith("id", StringComparison.OrdinalIgnoreCase)))
            return true;
        if (values.Length < 2 || !NeverRepeat(values) || values.Min() < 0)
            return false;
        return (NumberName().IsMatch(name) && !CountName().IsMatch(name))
            || (
                position == 0
                && AreCrowded(values)
                && !AxisName().IsMatch(name)
                && !values.All(value => NumberedHeader.IsYear(value))
            );
    }

    public static bool MayBeKey(string? name, int position, long[] values)
    {
        if (name is not null && OwnedNumberName().IsMatch(name))
            return true;
        if (!NeverRepeat(values) || (name is not null && AxisName().IsMatch(name)))
            return false;
        int digits = $"{values[0]}".Length;
        bool areAlike = values.Length >= TellingCount && digits >= 5 && values.All(value => $"{value}".Length == digits);
        return AreCrowded(values) || (areAlike && position == 0);
    }

    private static bool NeverRepeat(long[] values) => values.Distinct().Count() == values.Length;

    /// <summary>Whether so many measurements in so narrow a range would have had five repeats or more.</summary>
    private static bool AreCrowded(long[] values) =>
        values.Length >= TellingCount && Math.Pow(values.Length, 2) / 2 >= 5 * ((double)values.Max() - values.Min());

    [GeneratedRegex(@"^(?i:id ?#?|idx|uid|row_?id|#|__index_level_\d+__)$|(?i:[ _.\-]id$|^id[ _.\-])|[a-z0-9](ID|Id)$")]
    private static partial Regex IdName();

    [GeneratedRegex(
        $@"^(({Owners})[ _]?(id|no|nr|number)|({Owners}|{MoreOwners})[ _.\-]?(id|key|code)|(zip|post|postal|pin|area|bar)[ _]?code|zip|phone)$"
            + @"|(^|[ _.\-])(sku|fips|geoid|plz|isbn|ean|upc|gtin|ssn)([ _.\-]?(code|no|number))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CodeName();

    [GeneratedRegex(@"(?i:(^|[ _.\-])(index|row|rownum|rownames|no|nr|num|number|n|obs|key)\.?$)|[a-z](No|Nr|Number|Index|Key)$")]
    private static partial Regex IndexName();

    [GeneratedRegex(
        @"(?i:[ _.\-](no|nr|num|number)\.?$|(^|[ _.\-])(key|code|ref|serial|acct|identifier)\.?$|\w ?#$|nummer$)|[a-z](No|Nr|Num|Number|Key|Code|Ref)$"
            + $"|(?i:^({Owners}|{MoreOwners})(no|nr|num|number|ref)$)"
    )]
    private static partial Regex NumberName();

    [GeneratedRegex($@"^({Owners}|{MoreOwners})[ _.\-]?(no|nr|num|number|ref|#)\.?$", RegexOptions.IgnoreCase)]
    private static partial Regex OwnedNumberName();

    /// <summary>Such as "lines of code", "total number" and "visits_num".</summary>
    [GeneratedRegex(
        @"[ _]of[ _]|^(total|mean|avg|average|max|min)[ _.\-]?n|[^su]s[ _.\-]?(no|nr|num|number|#)\.?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CountName();

    /// <summary>Steps along an axis never repeat either.</summary>
    [GeneratedRegex(
        @"^\p{L}\d*$|(^|[ _])(time|year|month|week|day|hour|minute|second|age|step|rank|depth|height|distance|position|level|size|score|value|count)s?\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AxisName();
}
