using System.Text.RegularExpressions;
using ClusterMcd.Analysis.Input;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Advising;

/// <summary>Tells what a column is for, where that is not to measure something.</summary>
internal sealed partial class ColumnRoles(DataDescription data)
{
    /// <summary>With fewer rows, equal values may stand together by chance.</summary>
    private const int TellingRows = 20;

    private IReadOnlyList<Column> Table => data.Choice.Table;

    /// <summary>Whether it holds the answer: a known class, or an earlier clustering.</summary>
    public bool IsClass(Column column)
    {
        Variety variety = column.Variety;
        if (OwnOutput().IsMatch(column.Name) && Table.Count(each => OwnOutput().IsMatch(each.Name)) >= 2)
            return true;
        if (column.HoldsNumbers && !variety.AreWhole)
            return false;
        if (ClassName().IsMatch(column.Name) && 2 * variety.Distinct <= variety.Values)
            return true;

        // Collections put the class first or last, and list their rows by it.
        return variety is { HasFewLevels: true, IsSorted: true, Values: >= TellingRows }
            && (column == Table[0] || column == Table[^1])
            && Table.Count(other => other.Kind == ColumnKind.Numeric && other != column) >= 2
            && Table.Count(other => other.Variety.HasFewLevels) == 1;
    }

    /// <summary>Whether it holds a few years, or a spreadsheet's serial numbers for days from 1990 to 2040.</summary>
    public bool IsTime(Column column) =>
        data.StatisticsOf(column.Name) switch
        {
            { Min: >= 1900, Max: <= 2100 } => YearName().IsMatch(column.Name) && column.Variety.HasFewLevels,
            { Min: >= 32_874, Max: <= 51_136 } => DayName().IsMatch(column.Name),
            _ => false,
        };

    public static bool IsVersion(Column column) =>
        column is { HoldsNumbers: true, Variety.HasFewLevels: true } && VersionName().IsMatch(column.Name);

    /// <summary>Whether it would make a good category. One with many gaps would cost as many rows.</summary>
    public bool IsCategory(Column column) =>
        column is { Kind: ColumnKind.Text, Variety: { HasFewLevels: true } variety }
        && 10 * variety.Missing <= variety.Values
        && !IsClass(column);

    public (Column Latitude, Column Longitude)? Coordinates()
    {
        Column? Find(Regex name, double low, double high) =>
            Table.FirstOrDefault(column =>
                name.IsMatch(column.Name) && data.StatisticsOf(column.Name) is { } values && values.Min >= low && values.Max <= high
            );
        return Find(LatitudeName(), -90, 90) is { } latitude && Find(LongitudeName(), -180, 360) is { } longitude
            ? (latitude, longitude)
            : null;
    }

    [GeneratedRegex(
        @"(^|[ _.\-])(class|label|target|outcome|diagnosis|species|variety|cultivar|cluster|truth)([ _.\-]?(id|no|code|name))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ClassName();

    [GeneratedRegex(@"^(cluster|distance)(_\d+)?$")]
    private static partial Regex OwnOutput();

    [GeneratedRegex("date|datum|time|since|start|(ed|day|end|[ _](at|on))$", RegexOptions.IgnoreCase)]
    private static partial Regex DayName();

    [GeneratedRegex(@"(^|[ _.\-])(version|firmware|release|revision|build)$", RegexOptions.IgnoreCase)]
    private static partial Regex VersionName();

    [GeneratedRegex("^(year|yr)$", RegexOptions.IgnoreCase)]
    private static partial Regex YearName();

    [GeneratedRegex(@"(?i:(^|[^a-z])lat(itude)?($|[^a-z]))|[a-z]Lat(itude)?$")]
    private static partial Regex LatitudeName();

    [GeneratedRegex(@"(?i:(^|[^a-z])(lon|lng|long|longitude)($|[^a-z]))|[a-z](Lon|Lng|Long|Longitude)$")]
    private static partial Regex LongitudeName();
}
