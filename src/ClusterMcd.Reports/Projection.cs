using ClusterMcd.Clustering;
using OxyPlot;
using static System.Numerics.Tensors.TensorPrimitives;

namespace ClusterMcd.Reports;

/// <summary>The first two principal components of some rows, by power iteration, which needs no d × d matrix.</summary>
internal sealed class Projection
{
    private const int MostRounds = 200;

    private readonly double[] mean;
    private readonly double[][] axes;

    public Projection(RowMatrix rows)
    {
        double[][] centered = [.. Enumerable.Range(0, rows.Count).Select(row => rows[row].ToArray())];
        mean = new double[rows.Columns];
        foreach ((int seen, double[] row) in centered.Index())
            MultiplyAdd(Offset(row), 1.0 / (seen + 1), mean, mean);

        // At a size of about 1, no power of the values overflows.
        double unit = Math.Max(centered.Max(row => Math.Abs(MaxMagnitude<double>(row))), double.Epsilon);
        foreach (double[] row in centered)
            Divide(Offset(row), unit, row);
        double total = centered.Sum(row => SumOfSquares<double>(row));

        (double[] first, double firstVariance) = LeadingAxis(centered, null);
        (double[] second, double secondVariance) = LeadingAxis(centered, first);
        axes = [first, second];
        Shares = total > 0 ? [firstVariance / total, secondVariance / total] : [0, 0];
    }

    /// <summary>The share of the variance along each axis.</summary>
    public double[] Shares { get; }

    public DataPoint Of(ReadOnlySpan<double> row)
    {
        double[] offset = Offset(row);
        return new(Dot<double>(offset, axes[0]), Dot<double>(offset, axes[1]));
    }

    /// <summary>The column that counts most in an axis.</summary>
    public int LeadingColumn(int axis) => IndexOfMaxMagnitude<double>(axes[axis]);

    private double[] Offset(ReadOnlySpan<double> row)
    {
        double[] offset = new double[row.Length];
        Subtract(row, mean, offset);
        return offset;
    }

    private static (double[] Axis, double Variance) LeadingAxis(double[][] rows, double[]? excluded)
    {
        var random = new Random(excluded is null ? 0 : 1);
        double[] axis = [.. rows[0].Select(_ => random.NextDouble() - 0.5)];
        double variance = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            double[] next = new double[axis.Length];
            foreach (double[] row in rows)
                MultiplyAdd(row, Dot<double>(row, axis), next, next);
            if (excluded is not null)
                MultiplyAdd(excluded, -Dot<double>(next, excluded), next, next);
            variance = Norm<double>(next);
            if (variance == 0)
                return (next, 0);
            Divide(next, MaxMagnitude<double>(next) > 0 ? variance : -variance, next);
            bool settled = Distance<double>(next, axis) < 1e-6;
            axis = next;
            if (settled)
                break;
        }

        return (axis, variance);
    }
}
