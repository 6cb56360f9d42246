using System.Globalization;

namespace ClusterMcd.Tables.Parsing;

/// <summary>Stored dates and times as ISO text, which is not taken for a number.</summary>
internal static class Moments
{
    public static string Format(DateTime moment) =>
        moment.ToString(
            moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFF",
            CultureInfo.InvariantCulture
        );

    public static string Format(TimeSpan time) =>
        FormattableString
            .Invariant($"{(time < TimeSpan.Zero ? "-" : "")}{(long)time.Duration().TotalHours:00}:{time:mm\\:ss\\.FFFFFF}")
            .TrimEnd('.');
}
