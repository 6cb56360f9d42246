using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>Where a fit ended: the centers one after the other, and what was checked there.</summary>
internal sealed record FitOutcome(double[] Centers, long[] Sizes, DescentStatus Status, double Stationarity)
{
    private int[]? certainLabels;
    private double reportedCost;

    /// <summary>The centers' prices under limits, or null if each row is with its nearest center.</summary>
    public double[]? Prices { get; private init; }

    /// <summary>
    /// Reads the outcome off the last descent. The clusters' weights stand in for their sizes, which they equal unless the caller
    /// gave weights.
    /// </summary>
    public static FitOutcome At(CheckedProblem problem, DescentStatus status)
    {
        Assignment assignment = problem.Assignment;
        int[]? certain = assignment.CertainLabels();
        long[] sizes = new long[assignment.Centers.Count];
        for (int label = 0; label < sizes.Length; label++)
            sizes[label] = (long)Math.Min(1e10, assignment.WeightOf(label));
        return new(assignment.Centers.Values, sizes, status, problem.Stationarity())
        {
            certainLabels = certain,
            reportedCost = assignment.Context.Objective.Report(assignment.Cost),
            Prices = assignment.TerritoryPrices(),
        };
    }

    /// <summary>
    /// Returns the outcome of a fit whose limits bind nothing, with its rows' labels and the cost as users see it.
    /// </summary>
    public FitOutcome AtNoPrice(int[] labels, double cost) =>
        this with { certainLabels = labels, reportedCost = cost, Prices = new double[Sizes.Length] };

    /// <summary>Returns the labels that the fit is certain of, if any, for a model that has the centers in this order.</summary>
    public CertainLabels? CertainIn(int[] order)
    {
        int[] positions = new int[order.Length + 1];
        for (int position = 0; position < order.Length; position++)
            positions[order[position]] = position;
        positions[^1] = ClusterModel.Outlier;
        return certainLabels is null ? null : new(certainLabels, positions, reportedCost);
    }
}

/// <summary>What a fit's last pass showed about its rows.</summary>
/// <param name="Labels">Each row's label in the fit, or <see cref="Assignment.Uncertain"/> near a tie.</param>
/// <param name="Positions">For each of those labels, the label in the model.</param>
/// <param name="Cost">The cost as users see it.</param>
internal sealed record CertainLabels(int[] Labels, int[] Positions, double Cost);
