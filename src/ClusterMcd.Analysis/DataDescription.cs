using ClusterMcd.Clustering;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis;

/// <summary>What was read, whether from one file or from many shards.</summary>
/// <param name="Source">A name for messages.</param>
/// <param name="Choice">The columns used.</param>
/// <param name="Request">How they were to be prepared.</param>
/// <param name="Rows">The number of rows used.</param>
/// <param name="Skipped">The number of rows left out for missing values.</param>
/// <param name="MissingCells">For each feature, and then for the weight.</param>
/// <param name="Statistics">For each column used, in the file's units.</param>
public sealed record DataDescription(
    string Source,
    ColumnChoice Choice,
    DataRequest Request,
    long Rows,
    long Skipped,
    long[] MissingCells,
    ColumnStatistics[] Statistics
)
{
    private const double DominantShare = 0.9;

    public Preparation Preparation { get; } = Preparation.From(Statistics, Request.Scaling, Request.Missing);

    /// <inheritdoc cref="TableModel.ArrayColumns"/>
    public int? ArrayColumns { get; init; }

    /// <inheritdoc cref="TableModel.MissingMarks"/>
    public string[] MissingMarks { get; init; } = [];

    public string[] Columns => Choice.Used;

    /// <summary>Refuses data that leaves nothing to fit, and otherwise tells what the user should know.</summary>
    public void Check(Objective objective, Action<string> note)
    {
        Validate();
        foreach (string remark in Notes(objective))
            note(remark);
    }

    private void Validate()
    {
        if (Rows == 0)
        {
            throw new DataException(
                Skipped == 0
                    ? $"{Source} has no data rows."
                    : $"Every row of {Source} has a missing value ({MissingByColumn()}). Leave columns out with --exclude, or give --missing impute."
            );
        }

        int empty = Array.FindIndex(Statistics, column => column.Weight == 0);
        if (empty < 0)
            return;
        throw new DataException(
            Choice.Weight is null || Statistics.Any(column => column.Weight > 0) || MissingCells[0] >= Rows
                ? $"The column {Text.Quote(Columns[empty])} of {Source} has no values to impute from. Leave it out with --exclude."
                : $"All weights in the column {Text.Quote(Choice.Weight)} of {Source} are 0, so there is nothing to fit."
        );
    }

    public IEnumerable<string> Notes(Objective objective)
    {
        long imputed = Request.Missing == MissingPolicy.Impute ? MissingCells[..^1].Sum() : 0;
        if (imputed > 0)
            yield return $"Filled {Text.Count(imputed, "missing value")} with the column's mean ({MissingByColumn()}).";
        if (Skipped > 0)
        {
            yield return $"Skipped {Text.Count(Skipped, "row")} with missing values ({MissingByColumn()})."
                + (Request.Missing == MissingPolicy.Skip ? " To keep them, give --missing impute." : "");
        }

        double[] variances = Array.ConvertAll(Statistics, column => column.Deviation * column.Deviation);
        double share = variances.Max() / variances.Sum();
        if (
            objective != Objective.Cosine
            && Request.Scaling == Scaling.None
            && variances.Count(variance => variance > 0) > 1
            && share > DominantShare
        )
        {
            yield return $"The column {Text.Quote(Columns[Array.IndexOf(variances, variances.Max())])} has {Math.Floor(100 * share)}% of the variance, "
                + "so it dominates the distances. To let all columns count alike, give --scale standard.";
        }
    }

    private string MissingByColumn() =>
        Text.List(
            Choice
                .Features.Select(feature => feature.Column)
                .Append(Choice.Weight ?? "")
                .Zip(MissingCells)
                .Where(pair => pair.Second > 0)
                .Select(pair => $"{Text.Shorten(pair.First, 40)}: {pair.Second}")
        );
}
