using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Preparing;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Advising.Rules;

/// <summary>
/// Advises logarithms for amounts and counts that span orders of magnitude. On any linear scale their few largest values take the
/// clusters, and all other rows are one.
/// </summary>
internal static class LongTailRule
{
    private const int LeastValues = 20;

    /// <summary>So few different values are the steps of a scale, which has an end.</summary>
    private const int RatingSteps = 10;

    /// <summary>The share of the values that lie beyond each end that is compared. A single far one makes no tail.</summary>
    private const double End = 0.05;

    /// <summary>The upper end is at least this many times the lower.</summary>
    private const double WideRatio = 10;

    /// <summary>The largest value is at least this many times the mean.</summary>
    private const double FarAboveMean = 2.5;

    /// <summary>The mean of the values is at least this many times their median. It is 1.44 for waiting times.</summary>
    private const double Lopsided = 1.35;

    /// <summary>In a tail, values typically grow by this factor from one of the <see cref="UpperShares"/> to the next.</summary>
    private const double Stretched = 1.06;

    /// <summary>A skewness from which the tail is long whatever lies at the other end. Waiting times have 2.</summary>
    private const double Heavy = 2;

    /// <summary>Columns with less than this share of the variance take no cluster, whatever their tails.</summary>
    private const double LeastShare = 0.05;

    /// <summary>A list of more columns than this is shortened, if it has all of them.</summary>
    private const int MostListed = 6;

    private static readonly double[] UpperShares = [0.8, 0.84, 0.88, 0.92, 0.96, 0.995];

    public static void Apply(Review review)
    {
        // The other objectives are chosen for distances or directions in the file's units.
        bool mayLog = review.Data.Objective is Objective.KMeans or Objective.KMedians && review.MayChange(Setting.Log);
        bool keepsUnits = review.Data.Request.Scaling == Scaling.None && !review.MayChange(Setting.Scaling);
        if (!mayLog || keepsUnits || review.KeepsOnlyPlaces)
            return;
        NumberColumn[] tailed =
        [
            .. review.Numbers.Where(each => !review.Logged.Contains(each.Column) && MaySpan(review.Data.Statistics[each.Index]))
                .Where(each => HasLongTail(review.Values.DistributionOf(each.Index))),
        ];
        if (tailed.Length == 0 || !WouldCount(review, tailed.Select(each => each.Column)))
            return;

        Column[] columns = Array.ConvertAll(tailed, each => each.Column);
        bool areAll = columns.Length > MostListed
            && columns.Length == review.Variances.Count
            && Column.Find([.. review.Data.Choice.Table.Select(column => column.Name)], Adjustments.All) < 0;
        review.Add(
            $"Long tails, in which the few largest values would take the clusters: {Review.Quoted(columns)}.",
            new LogColumns(areAll ? [Adjustments.All] : Array.ConvertAll(columns, column => column.Name))
        );
        foreach ((Column column, int index) in tailed)
            review.TakeAsLogged(column, index);
    }

    /// <summary>Whether the columns have a say in the distances, as they stand or once they are scaled.</summary>
    private static bool WouldCount(Review review, IEnumerable<Column> columns) =>
        review.Data.Request.Scaling != Scaling.None
        || DominanceRule.Dominance(review) is not null
        || columns.Sum(column => review.Variances[column.Name]) >= LeastShare * review.Variances.Values.Sum();

    /// <summary>Rules most columns out by their moments, which costs no sample.</summary>
    private static bool MaySpan(ColumnStatistics column) =>
        column.Max > 0 && column.Max >= WideRatio * column.Min && column.Max >= FarAboveMean * column.Mean;

    /// <summary>Looks at the positive values. Zeros, and a few refunds among amounts, have no ratios.</summary>
    private static bool HasLongTail(Distribution column)
    {
        // Undoing a scaling leaves a zero as a tiny number of either sign.
        double tiny = 1e-12 * Math.Max(-column.Quantile(0), column.Quantile(1));
        Distribution positive = column.Map(value => value > tiny ? value : double.NaN);
        if (positive.Values.Length <= RatingSteps || positive.Weights.Sum() < LeastValues || column.Quantile(End) < -tiny)
            return false;
        double cap = positive.Quantile(0.99);
        double meanWithoutFarRows = positive.Map(value => Math.Min(value, cap)).Statistics.Mean;
        bool isWide = positive.Quantile(1 - End) >= WideRatio * positive.Quantile(End);
        if (!isWide || meanWithoutFarRows < Lopsided * positive.Quantile(0.5) || !IsStretched(positive))
            return false;

        // Values that run down to 0, as brightness does, would only trade a mild tail for one at the other end.
        double skewness = Skewness(positive);
        return skewness >= Heavy || Math.Abs(Skewness(positive.Map(Math.Log))) < skewness / 2;
    }

    /// <summary>Tells a tail from small groups far out that are as narrow as the large ones. Those need no logarithm.</summary>
    private static bool IsStretched(Distribution column)
    {
        double[] upper = Array.ConvertAll(UpperShares, column.Quantile);
        double[] factors = [.. upper.Skip(1).Zip(upper, (value, before) => value / before).Order()];
        return factors[factors.Length / 2] >= Stretched;
    }

    private static double Skewness(Distribution column)
    {
        ColumnStatistics moments = column.Statistics;
        return column.Map(value => Math.Pow((value - moments.Mean) / moments.Deviation, 3)).Statistics.Mean;
    }
}
