using ClusterMcd.Analysis.Input;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;

namespace ClusterMcd.Analysis.Describing;

/// <summary>
/// What sets each cluster apart: its rows' means, and how many standard deviations they lie from those of all rows.
/// </summary>
public sealed class ClusterProfile
{
    private const double Notable = 0.4;
    private const int LeadingTerms = 6;

    private readonly FitAnalysis fit;
    private readonly DataDescription data;
    private readonly double[] weights;

    internal ClusterProfile(FitAnalysis fit)
    {
        this.fit = fit;
        data = fit.Description;
        (double[][] means, weights) = fit.Labeling.Means();
        Means =
        [
            .. means.Select((mean, label) => weights[label] > 0 ? data.Preparation.ToFileUnits(mean) : fit.Model.Centers[label]),
        ];
    }

    /// <summary>Each cluster's means in the file's units. A cluster without rows shows its center.</summary>
    public double[][] Means { get; }

    /// <summary>The heading of the column that holds the descriptions.</summary>
    public string Heading =>
        data.IsText ? "leading terms"
        : data.IsOnSphere ? $"distance to the {(fit.Model.Parts is null ? "center" : "nearest small cluster")}"
        : "compared with all rows";

    public double Deviations(int label, int column) =>
        data.Statistics[column].Deviation is > 0 and double deviation
            ? (Means[label][column] - data.Statistics[column].Mean) / deviation
            : 0;

    /// <summary>Returns the columns that differ most between clusters, in the file's order.</summary>
    public int[] TellingColumns(int most) =>
        [
            .. Enumerable
                .Range(0, data.Columns.Length)
                .OrderByDescending(column =>
                    weights.Select((weight, label) => weight * Math.Pow(Deviations(label, column), 2)).Sum()
                )
                .Take(most)
                .Order(),
        ];

    public string Describe(int label)
    {
        if (data.IsOnSphere && weights[label] > 0)
            return Distances(label);
        if (data.Choice.Features[0] is TextFeature text && weights[label] > 0)
            return string.Join(", ", LeadingColumns(label).Select(column => text.Terms[column]));
        string[] traits =
        [
            .. data.Choice.Features.SelectMany(feature => Traits(feature, label))
                .Where(trait => trait.Strength >= Notable)
                .OrderByDescending(trait => trait.Strength)
                .Take(3)
                .Select(trait => trait.Words()),
        ];
        return weights[label] == 0 ? "no rows"
            : traits.Length == 0 ? "near the average in every column"
            : string.Join(", ", traits);
    }

    private ILookup<int, int> Members =>
        field ??= Enumerable
            .Range(0, fit.Data.Sample.Count)
            .Where(row => fit.Data.Sample.WeightOf(row) > 0)
            .ToLookup(row => fit.Labeling.Labels[row]);

    private string Distances(int label)
    {
        double mean = Members[label].Sum(row => fit.Data.Sample.WeightOf(row) * fit.Labeling.DistanceOf(row)) / weights[label];
        string Shown(double kilometers) => Text.Number(Math.Round(kilometers, 6), 3);
        return $"{Shown(mean)} km on average, {Shown(Members[label].Max(fit.Labeling.DistanceOf))} km at most";
    }

    /// <summary>Returns the columns whose means exceed that of all rows the most.</summary>
    private IEnumerable<int> LeadingColumns(int label)
    {
        double Excess(int column) => Means[label][column] - data.Statistics[column].Mean;
        IEnumerable<int> present = Enumerable.Range(0, data.Columns.Length).Where(column => Means[label][column] > 0);
        return present.OrderByDescending(Excess).Take(LeadingTerms).Where((column, rank) => rank == 0 || Excess(column) > 0);
    }

    private IEnumerable<(double Strength, Func<string> Words)> Traits(Feature feature, int label)
    {
        (int first, int count) = data.NumbersOf(feature).GetOffsetAndLength(data.Columns.Length);
        IEnumerable<int> columns = Enumerable.Range(first, count);
        if (feature.IsMeasured)
            return columns.Select(column => (Math.Abs(Deviations(label, column)), (Func<string>)(() => Measurement(label, column))));

        // Of a category, only the level that most exceeds its share of all rows says something.
        int level = columns.MaxBy(column => Means[label][column] - data.Statistics[column].Mean);
        return [(Deviations(label, level), () => $"{100 * Means[label][level]:0}% {Text.Shorten(data.Columns[level], 40)}")];
    }

    private string Measurement(int label, int column)
    {
        double score = Deviations(label, column);
        return $"{(Math.Abs(score) >= 1.5 ? "very " : "")}{(score > 0 ? "high" : "low")} {Text.Shorten(data.Columns[column], 40)}";
    }
}
