using System.Diagnostics;
using ClusterMcd.Clustering;
using ClusterMcd.Optimization;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis;

/// <summary>One k of a range. An index is NaN where it is undefined, as for k = 1.</summary>
internal sealed record RangeEntry(int K, double Cost, DescentStatus Status, ClusterIndices Indices);

/// <summary>A finished fit of a table, at one k or at the best of a range: all that the outputs are made from.</summary>
internal sealed record FitAnalysis(
    IFitData Data,
    TableModel Model,
    LabelCounts Counts,
    DescentStatus Status,
    ClusteringResult Result,
    IReadOnlyList<RangeEntry> Range,
    TimeSpan Elapsed
)
{
    public DataDescription Description => Data.Description;

    public int K => Model.Centers.Length;

    public static FitAnalysis Run(IFitData data, FitPlan plan, Action<string> note, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        List<RangeEntry> range = [];
        ClusteringResult best = plan.ChoosesK
            ? ChooseK(data, plan, range, note, cancellation)
            : data.Fit(plan.Options, cancellation);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(started);

        DataDescription description = data.Description;
        var model = new TableModel(
            plan.Options.Objective,
            description.Columns,
            description.Choice.Weight,
            description.Request.Missing,
            description.Preparation,
            plan.Options.OutlierDistance,
            plan.ToFileUnits(best.Centers)
        );

        // Scaling the centers back and forth may tip a tied row, and the counts must be those of the model that is saved.
        LabelCounts counts =
            description.Request.Scaling == Scaling.None
                ? new(best.Cost, best.Sizes, best.Outliers)
                : data.Count(model.InFitUnits(), plan.Options.ThreadCount);
        DescentStatus status = cancellation.IsCancellationRequested && plan.ChoosesK ? DescentStatus.Canceled : best.Status;
        return new(data, model, counts, status, best, range, elapsed);
    }

    /// <summary>The range as rows of text, the header first.</summary>
    public string[][] RangeTable()
    {
        static string Index(double value) => double.IsNaN(value) ? "-" : Text.Number(value, 4);

        return
        [
            ["k", "cost", "silhouette", "Davies-Bouldin", "Calinski-Harabasz", ""],
            .. Range.Select(entry =>
                (string[])
                    [
                        $"{entry.K}",
                        Text.Number(entry.Cost),
                        Index(entry.Indices.Silhouette),
                        Index(entry.Indices.DaviesBouldin),
                        Index(entry.Indices.CalinskiHarabasz),
                        entry.K == K ? "suggested" : "",
                    ]
            ),
        ];
    }

    /// <summary>Each k starts from the centers of the one before, plus one, so the cost cannot rise. The best silhouette wins.</summary>
    private static ClusteringResult ChooseK(
        IFitData data,
        FitPlan plan,
        List<RangeEntry> range,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        long started = Stopwatch.GetTimestamp();
        ClusteringOptions options = plan.Options;
        (ClusteringResult Result, double Silhouette)? best = null;
        for (int k = plan.Low; k <= plan.High && (best is null || !cancellation.IsCancellationRequested); k++)
        {
            TimeSpan? left = plan.Options.TimeLimit - Stopwatch.GetElapsedTime(started);
            if (left <= TimeSpan.Zero && best is not null)
            {
                note($"The time limit ended the range at k = {k - 1}.");
                break;
            }

            double done = k - plan.Low,
                count = plan.High - plan.Low + 1;
            ClusteringResult result;
            try
            {
                result = data.Fit(
                    options with
                    {
                        Clusters = k,
                        TimeLimit = left < TimeSpan.Zero ? TimeSpan.Zero : left / (count - done),
                        Progress = plan.Options.Progress is { } report
                            ? at => report(new(at.Step, (done + at.Fraction) / count))
                            : null,
                    },
                    cancellation
                );
            }
            catch (TooFewRowsException) when (best is not null || plan.IsOpenEnded)
            {
                if (!plan.IsOpenEnded || best is null)
                    note($"There are too few distinct rows for k = {k} and above.");
                return best?.Result ?? data.Fit(options with { Clusters = k - 1 }, cancellation);
            }

            int[] labels = result.Labels.Length == data.Sample.Count ? result.Labels : result.Predict(data.Sample);
            ClusterIndices indices = ClusterIndices.Of(result.Model.Prepare(data.Sample), labels, k, options.ThreadCount);
            range.Add(new(k, result.Cost, result.Status, indices));
            if (best is null || indices.Silhouette > best.Value.Silhouette)
                best = (result, double.IsNaN(indices.Silhouette) ? -2 : indices.Silhouette);
            options = options with
            {
                InitialCenters = result.Centers[options.FixedCount..],
                OrderedInitialCenters = plan.Options.InitialCenters?.Count ?? 0,
            };
        }

        return best!.Value.Result;
    }
}
