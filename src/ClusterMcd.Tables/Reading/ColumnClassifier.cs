using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterMcd.Tables.Reading;

/// <summary>Decides from a column's name and first values whether it measures something.</summary>
internal static partial class ColumnClassifier
{
    /// <param name="written">The name in the header; null without a header.</param>
    /// <param name="position">The column's index.</param>
    /// <param name="values">Its first cells that are not missing.</param>
    /// <param name="numbers">How many of them are numbers.</param>
    public static (ColumnKind Kind, bool HoldsNumbers) Classify(string? written, int position, List<string> values, int numbers)
    {
        if (values.Count == 0)
            return (ColumnKind.Empty, false);

        // Half is enough, so that stray text is reported as an error and does not drop the column.
        if (2 * numbers < values.Count)
            return (
                2 * values.Count(value => DateOrTime().IsMatch(value)) > values.Count ? ColumnKind.Date : ColumnKind.Text,
                false
            );

        long[] whole = new long[values.Count];
        int count = 0;
        foreach (string value in values)
            count += long.TryParse(value.EndsWith(".0", StringComparison.Ordinal) ? value[..^2] : value, out whole[count])
                ? 1
                : 0;
        if (
            written is not null
            && (IdName().IsMatch(written) || CodeName().IsMatch(written))
            && (count == numbers || values.All(value => !value.Contains('.')))
        )
            return (ColumnKind.RowId, true);
        if (count < numbers)
            return (ColumnKind.Numeric, true);

        whole = whole[..count];
        if (
            (count >= 3 && whole.All(IsCompactDate))
            || (written is not null && DateName().IsMatch(written) && whole.Min() > 10_000)
        )
            return (ColumnKind.Date, true);
        return (IsIndex(written, position, whole) ? ColumnKind.RowId : ColumnKind.Numeric, true);
    }

    private static bool IsIndex(string? written, int position, long[] whole)
    {
        bool counts = whole.Length >= 2 && Enumerable.Range(1, whole.Length - 1).All(i => whole[i] == whole[0] + i);
        if (written is null)
            return position == 0 && counts && whole[0] is 0 or 1 && whole.Length >= 5;
        if (written.Length == 0 || written.StartsWith("Unnamed: ", StringComparison.Ordinal))
            return counts || (position == 0 && whole.Distinct().Count() == whole.Length);

        // These names also occur for measurements, such as "paid" or a price index, so the values must count up.
        return counts && (IndexName().IsMatch(written) || written.EndsWith("id", StringComparison.OrdinalIgnoreCase));
    }

    private static bool IsCompactDate(long value) =>
        value is >= 19000101 and <= 21001231
        && DateOnly.TryParseExact(
            value.ToString(CultureInfo.InvariantCulture),
            "yyyyMMdd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out _
        );

    [GeneratedRegex(@"^(?i:id|idx|uid|row_?id|#)$|(?i:[ _.\-]id$|^id[ _.\-])|[a-z0-9](ID|Id)$")]
    private static partial Regex IdName();

    [GeneratedRegex(
        @"^((customer|client|user|account|order|invoice|product|member|patient|employee|student|store|transaction|record|subject)[ _]?(id|no|nr|number)|(zip|post|postal)[ _]?code|zip|phone)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CodeName();

    [GeneratedRegex(@"(?i:(^|[ _.\-])(index|row|rownum|rownames|no|nr|num|number|n|obs|key)\.?$)|[a-z](No|Nr|Number|Index|Key)$")]
    private static partial Regex IndexName();

    [GeneratedRegex(@"(?i:(^|[ _.\-])(date|datetime|timestamp)$)|[a-z](Date|Timestamp)$")]
    private static partial Regex DateName();

    [GeneratedRegex(@"^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}|^\d{1,2}:\d\d|^\d{4}-\d\d$")]
    private static partial Regex DateOrTime();
}
