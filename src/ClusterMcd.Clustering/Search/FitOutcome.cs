using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Search;

/// <summary>Where a fit ended: the centers one after the other, and what was checked there.</summary>
internal sealed record FitOutcome(double[] Centers, long[] Sizes, DescentStatus Status, double Stationarity)
{
    private int[]? certainLabels;
    private double cost;

    public double[]? Prices { get; private init; }

    /// <summary>The weights stand in for the sizes, which they equal unless the caller gave weights.</summary>
    public static FitOutcome At(CheckedProblem problem, DescentStatus status)
    {
        Assignment assignment = problem.Assignment;
        int[]? proved = assignment.CertainLabels();
        long[] sizes = new long[assignment.Centers.Count];
        for (int label = 0; label < sizes.Length; label++)
            sizes[label] = (long)Math.Min(1e10, assignment.WeightOf(label));
        return new(assignment.Centers.Values, sizes, status, problem.Stationarity())
        {
            certainLabels = proved,
            cost = assignment.Cost,
            Prices = assignment.TerritoryPrices(),
        };
    }

    /// <summary>Labels the rows by a model of these centers. What the last pass proved about them needs no further pass.</summary>
    /// <param name="model">The model.</param>
    /// <param name="order">For each of its centers, the label here.</param>
    /// <param name="rows">The rows before equal ones were merged.</param>
    /// <param name="labels">Receives the labels.</param>
    /// <param name="threads">The most threads to use.</param>
    public LabelCounts Label(ClusterModel model, int[] order, RowStore rows, int[] labels, int threads)
    {
        bool wereMerged = certainLabels?.Length < rows.Count;
        if (certainLabels is null || wereMerged)
            return model.Count(rows, labels, threads);

        int[] positions = new int[order.Length + 1];
        for (int position = 0; position < order.Length; position++)
            positions[order[position]] = position;
        positions[^1] = ClusterModel.Outlier;
        List<int> uncertain = [];
        for (int row = 0; row < rows.Count; row++)
        {
            if (certainLabels[row] == Assignment.Uncertain)
                uncertain.Add(row);
            else
                labels[row] = positions[certainLabels[row]];
        }

        int[] settled = new int[uncertain.Count];
        if (settled.Length > 0)
            model.Count(rows.Select([.. uncertain], null), settled, threads);
        for (int i = 0; i < settled.Length; i++)
            labels[uncertain[i]] = settled[i];
        return LabelCounts.Of(model.Rules.Report(cost), labels, order.Length);
    }
}
