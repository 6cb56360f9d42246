using ClusterMcd.Clustering;

namespace ClusterMcd.Analysis.Describing;

/// <summary>
/// Each cluster's most typical rows, which are nearest to its center, and those that another center nearly takes.
/// </summary>
public sealed class NotableRows
{
    private const int Each = 3;

    /// <summary>Rows × centers × numbers. Beyond it, rows are looked at in even steps.</summary>
    private const double Work = 2e9;

    internal NotableRows(FitAnalysis fit)
    {
        Labeling labeling = fit.Labeling;
        RowMatrix rows = fit.Data.Sample;
        int centers = fit.Model.Parts?.Labels.Length ?? fit.K;
        int step = (int)Math.Ceiling((double)rows.Count * centers * (rows.IsSparse ? 256 : rows.Columns + 16) / Work);
        PriorityQueue<int, double>[] typical = Queues(fit.K);
        PriorityQueue<int, double>[] doubtful = Queues(fit.K);

        // Under limits a row may be nearer to another center, which the confidence does not tell from a border.
        double Doubt(int row, double own) => fit.IsRestricted ? own / labeling.RunnerUp(row).Distance : -labeling.ConfidenceOf(row);
        for (int row = 0; row < rows.Count; row++)
        {
            int label = labeling.Labels[row];
            if (label == ClusterModel.Outlier)
                continue;
            double own = labeling.DistanceOf(row);

            // A row on the center of a part is mostly alone there, and so a stray one.
            bool isStray = own == 0 && fit.Model.Parts is not null;
            Keep(typical[label], row, isStray ? double.MinValue : -own);
            if (row % step == 0 && fit.K > 1 && own > 0)
                Keep(doubtful[label], row, Doubt(row, own));
        }

        Typical = Array.ConvertAll(typical, Ranked);
        Doubtful =
        [
            .. doubtful.Select(
                (queue, label) => Ranked(queue).Except(Typical[label][..Math.Min(1, Typical[label].Length)]).ToArray()
            ),
        ];
        IsDoubtSampled = step > 1;
    }

    public int[][] Typical { get; }

    public int[][] Doubtful { get; }

    public bool IsDoubtSampled { get; }

    private static PriorityQueue<int, double>[] Queues(int k) =>
        [.. Enumerable.Range(0, k).Select(_ => new PriorityQueue<int, double>())];

    private static void Keep(PriorityQueue<int, double> highest, int row, double score)
    {
        if (highest.Count < Each)
            highest.Enqueue(row, score);
        else
            highest.EnqueueDequeue(row, score);
    }

    private static int[] Ranked(PriorityQueue<int, double> queue) =>
        [
            .. queue
                .UnorderedItems.OrderByDescending(item => item.Priority)
                .ThenBy(item => item.Element)
                .Select(item => item.Element),
        ];
}
