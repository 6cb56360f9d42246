using System.Globalization;
using System.Text.RegularExpressions;
using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Tables.Preparing;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>A number such as −999 that stands at one end of a column, apart from its measurements.</summary>
/// <param name="Value">In the file's units.</param>
/// <param name="Share">Of the column's values.</param>
/// <param name="Rest">The other values, in the file's units.</param>
/// <param name="StandsApart">Whether this column alone shows that it is no measurement.</param>
internal sealed partial record MissingCode(double Value, double Share, ColumnStatistics Rest, bool StandsApart)
{
    public string Written => Value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Looks at the ends of a column. Only a round one costs a pass.</summary>
    public static IEnumerable<MissingCode> Suspects(IFitData data, int column)
    {
        ColumnStatistics all = data.Description.Statistics[column];
        return ((double[])[all.Min, all.Max])
            .Where(end => all.Max > all.Min && CodeLike().IsMatch(end.ToString(CultureInfo.InvariantCulture)))
            .Select(end => Examine(data, column, end));
    }

    /// <summary>
    /// Whether a column holds the number among its measurements, so that taking it for missing would drop good rows.
    /// </summary>
    public static bool IsMeasuredIn(IFitData data, int column, double value) =>
        data.Description.Statistics[column] is var all && all.Min <= value && value <= all.Max
        && Examine(data, column, value) is { Share: > 0 } found && found.Rest.Min < value && value < found.Rest.Max;

    private static MissingCode Examine(IFitData data, int column, double code)
    {
        Preparation preparation = data.Description.Preparation;
        double scaled = preparation.ToFitUnits(code, column);
        RowMatrix rows = data.Sample;
        ColumnStatistics rest = default;
        HashSet<double> distinct = [];
        double weight = 0;
        int count = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            double value = rows[row][column];
            if (value == scaled)
            {
                weight += rows.WeightOf(row);
                count++;
                continue;
            }

            value = preparation.ToFileUnits(value, column);
            rest = rest.Merge(ColumnStatistics.OfOne(value, rows.WeightOf(row)));
            if (distinct.Count < 10)
                distinct.Add(value);
        }

        double gap = Math.Max(rest.Min - code, code - rest.Max);
        double range = rest.Max - rest.Min;
        bool repeats = count >= 2 || Nines().IsMatch(code.ToString(CultureInfo.InvariantCulture));

        // Below values that are never negative, a much smaller gap is telling.
        bool isFar = gap > 2 * range || (code < 0 && rest.Min >= 0 && distinct.Count >= 10 && (gap > 0.1 * range || code <= -99));
        return new(code, weight / (weight + rest.Weight), rest, count > 0 && repeats && distinct.Count >= 2 && isFar);
    }

    [GeneratedRegex(@"^(-[19]|-?9{2,}(\.9+)?|-?9+[678]|-?8{3,}|-?7{3,}|-[1-9]00+|-32768|32767|65535)$")]
    private static partial Regex CodeLike();

    [GeneratedRegex(@"^(-99|-?9{3,})(\.9+)?$")]
    private static partial Regex Nines();
}
