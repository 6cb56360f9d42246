using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;

namespace ClusterMcd.Reports;

/// <summary>What sets each cluster apart: its rows' means, and how many standard deviations they lie from those of all rows.</summary>
internal sealed class ClusterProfile
{
    private const double Notable = 0.4;

    private readonly DataDescription data;
    private readonly double[] weights;

    public ClusterProfile(FitAnalysis fit, Labeling labeling)
    {
        data = fit.Description;
        (double[][] means, weights) = labeling.Means();
        Means =
        [
            .. means.Select((mean, label) => weights[label] > 0 ? data.Preparation.ToFileUnits(mean) : fit.Model.Centers[label]),
        ];
    }

    /// <summary>In the file's units. A cluster without rows shows its center.</summary>
    public double[][] Means { get; }

    public double Deviations(int label, int column) =>
        data.Statistics[column].Deviation is > 0 and double deviation
            ? (Means[label][column] - data.Statistics[column].Mean) / deviation
            : 0;

    /// <summary>The columns that differ most between clusters, in the file's order.</summary>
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
        string[] traits =
        [
            .. Enumerable
                .Range(0, data.Columns.Length)
                .Select(column => (Column: column, Score: Deviations(label, column)))
                .Where(trait => Math.Abs(trait.Score) >= Notable)
                .OrderByDescending(trait => Math.Abs(trait.Score))
                .Take(3)
                .Select(trait =>
                    $"{(Math.Abs(trait.Score) >= 1.5 ? "very " : "")}{(trait.Score > 0 ? "high" : "low")} {Text.Shorten(data.Columns[trait.Column], 40)}"
                ),
        ];
        return weights[label] == 0 ? "no rows"
            : traits.Length == 0 ? "near the average in every column"
            : string.Join(", ", traits);
    }
}
