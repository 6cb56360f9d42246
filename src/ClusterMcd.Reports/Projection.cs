using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Kernels;
using OxyPlot;

namespace ClusterMcd.Reports;

/// <summary>The first two principal components of some rows, by power iteration, which needs no d × d matrix.</summary>
internal sealed class Projection
{
    private const int MostRounds = 200;

    private readonly double[] mean;
    private readonly double[][] axes;

    public Projection(RowMatrix rows)
    {
        mean = new double[rows.Columns];
        for (int row = 0; row < rows.Count; row++)
            Exact.AddOffset(mean, 1.0 / (row + 1), rows[row], mean);
        double unit = rows.LargestMagnitude > 0 ? rows.LargestMagnitude : 1,
            total = 0;
        double[][] centered = new double[rows.Count][];
        for (int row = 0; row < rows.Count; row++)
            total += Exact.AddOffset(centered[row] = new double[rows.Columns], 1 / unit, rows[row], mean) / unit / unit;

        (double[] first, double firstVariance) = LeadingAxis(centered, null);
        (double[] second, double secondVariance) = LeadingAxis(centered, first);
        axes = [first, second];
        Shares = total > 0 ? [firstVariance / total, secondVariance / total] : [0, 0];
    }

    /// <summary>The share of the variance along each axis.</summary>
    public double[] Shares { get; }

    public DataPoint Of(ReadOnlySpan<double> row)
    {
        double[] offset = new double[row.Length];
        Exact.AddOffset(offset, 1, row, mean);
        return new(Exact.Dot(offset, axes[0]), Exact.Dot(offset, axes[1]));
    }

    /// <summary>The column that counts most in an axis.</summary>
    public int LeadingColumn(int axis) => axes[axis].Index().MaxBy(entry => Math.Abs(entry.Item)).Index;

    private static (double[] Axis, double Variance) LeadingAxis(double[][] rows, double[]? excluded)
    {
        var random = new SeededRandom(excluded is null ? 0ul : 1ul);
        double[] zero = new double[rows[0].Length],
            axis = [.. zero.Select(_ => random.NextDouble() - 0.5)];
        double variance = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            double[] next = new double[axis.Length];
            foreach (double[] row in rows)
                Exact.AddOffset(next, Exact.Dot(row, axis), row, zero);
            if (excluded is not null)
                Exact.AddOffset(next, -Exact.Dot(next, excluded), excluded, zero);
            variance = Math.Sqrt(Exact.Dot(next, next));
            if (variance == 0)
                return (zero, 0);
            Exact.Divide(next, next.MaxBy(Math.Abs) > 0 ? variance : -variance, next);
            (bool settled, axis) = (Exact.SquaredDistance(next, axis) < 1e-12, next);
            if (settled)
                break;
        }

        return (axis, variance);
    }
}
