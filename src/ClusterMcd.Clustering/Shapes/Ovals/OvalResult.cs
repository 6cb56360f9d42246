using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Turns the last point of a fit into ovals in the units of the rows, and labels the rows by the model that users get.
/// </summary>
internal static class OvalResult
{
    /// <summary>The deviation of a constant column. At this one it adds nothing to any row's cost.</summary>
    private static readonly double NeutralDeviation = 1 / Math.Sqrt(Math.Tau);

    public static ClusteringResult Build(OvalAssignment assignment, DescentStatus status, FitMonitor monitor, int threads)
    {
        RowStore rows = assignment.Scanner.Rows.Source;
        Oval[] ovals = OvalsOf(assignment);
        int[] labels = new int[rows.Count];
        LabelCounts counts = ClusterModel.FromOvals(ovals).Count(rows, labels, threads);
        (int[] order, _) = SizeOrder.Apply(labels, counts.Sizes);
        var model = ClusterModel.FromOvals(Array.ConvertAll(order, label => ovals[label]));
        counts = model.Count(rows, labels, threads);
        return new(model, labels, counts.Sizes, monitor.Trace)
        {
            Iterations = monitor.Iterations,
            Cost = counts.Cost,
            Status = status,
            Stationarity = status == DescentStatus.Stationary ? 0 : double.NaN,
        };
    }

    /// <summary>
    /// The blur of the rows adds a constant to each oval's cost. It goes into the prior, so that the model is a plain mixture
    /// which labels rows as the fit did.
    /// </summary>
    private static Oval[] OvalsOf(OvalAssignment assignment)
    {
        OvalCluster[] clusters = assignment.Point.Clusters;
        double LogPrior(OvalCluster cluster) =>
            cluster.Moments.Count == 0
                ? double.NegativeInfinity
                : Math.Log(assignment.Objective.ShareOf(cluster.Moments)) - 0.5 * cluster.Blur;

        // Hundreds of coarse columns could take a prior below the smallest number.
        double highest = clusters.Max(LogPrior);
        double[] priors = Array.ConvertAll(clusters, cluster => Math.Exp(LogPrior(cluster) - highest));
        double total = priors.Sum();
        return [.. clusters.Select((cluster, label) => ToOval(assignment, cluster.Moments, priors[label] / total))];
    }

    private static Oval ToOval(OvalAssignment assignment, Moments moments, double prior)
    {
        StandardRows rows = assignment.Scanner.Rows;
        (int[] columns, double[] origins, double[] units) = rows.Scale;
        MatrixLayout layout = assignment.Objective.Layout;
        double[] covariance = new double[layout.Length];
        assignment.Objective.WriteCovariance(moments, covariance);
        double Deviation(int i) => Math.Sqrt(covariance[layout.IndexOf(i, i)]);

        // Any row has the values of the constant columns.
        double[] mean = rows.Source[rows.Weighted[0]].ToArray();
        double[] deviations = Array.ConvertAll(mean, _ => NeutralDeviation);
        double[][]? correlations = layout.IsDiagonal ? null : Identity(mean.Length);
        for (int i = 0; i < columns.Length; i++)
        {
            mean[columns[i]] = Math.Clamp(origins[i] + moments.Mean[i] * units[i], -RowMatrix.MaxMagnitude, RowMatrix.MaxMagnitude);
            deviations[columns[i]] = Deviation(i) * units[i];
            for (int j = layout.FirstColumn(i); j < i; j++)
            {
                double correlation = Math.Clamp(covariance[layout.IndexOf(i, j)] / (Deviation(i) * Deviation(j)), -1, 1);
                correlations![columns[i]][columns[j]] = correlation;
                correlations[columns[j]][columns[i]] = correlation;
            }
        }

        return new(mean, deviations, correlations, prior);
    }

    private static double[][] Identity(int size)
    {
        double[][] identity = new double[size][];
        for (int row = 0; row < size; row++)
        {
            identity[row] = new double[size];
            identity[row][row] = 1;
        }

        return identity;
    }
}
