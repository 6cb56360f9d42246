using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>The judge's own arithmetic on a normal distribution.</summary>
internal sealed class PlainOval
{
    /// <summary>Some roundings of a double.</summary>
    private const double Rounding = 2e-15;

    private readonly Oval oval;

    /// <summary>The Cholesky factor of the correlations.</summary>
    private readonly double[][] factor;

    /// <summary>How much the correlations can magnify an error in a row.</summary>
    private readonly double magnification;

    public PlainOval(Oval oval)
    {
        this.oval = oval;
        factor = Factor(oval.Mean.Count, Correlation);
        magnification = oval.Mean.Count / factor.Select((row, index) => row[index]).Min();
    }

    /// <summary>Returns log det of a symmetric matrix that is positive definite.</summary>
    public static double LogDeterminant(int size, Func<int, int, double> entry) => LogDeterminant(Factor(size, entry));

    public double Covariance(int row, int column) => Correlation(row, column) * oval.Deviations[row] * oval.Deviations[column];

    /// <summary>Returns −log(prior × density) at a row.</summary>
    public double Cost(double[] row) =>
        0.5 * (Square(row) + LogDeterminant(factor) + row.Length * Math.Log(Math.Tau))
        + oval.Deviations.Sum(Math.Log)
        - Math.Log(oval.Prior);

    /// <summary>Returns how far rounding may take the cost of a row, where rows lie as far apart as these spans.</summary>
    public double Doubt(double[] row, double[] spans)
    {
        double shift = Rounding * magnification * spans.Select((span, column) => span / oval.Deviations[column]).Max();
        double square = Square(row);
        return shift * (Math.Sqrt(square) + shift) + (1e-11 + Rounding * magnification * magnification) * (100 + square);
    }

    /// <summary>Returns the step between the means that doubles can hold, in deviations.</summary>
    public double Resolution(double[] spans) =>
        Rounding
        * magnification
        * spans.Select((span, column) => span == 0 ? 0 : (span + Math.Abs(oval.Mean[column])) / oval.Deviations[column]).Max();

    private static double LogDeterminant(double[][] factor) => 2 * factor.Select((row, index) => Math.Log(row[index])).Sum();

    private static double[][] Factor(int size, Func<int, int, double> entry)
    {
        double[][] factor = Draws.Many(size, () => new double[size]);
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest = entry(row, column) - Points.Dot(factor[row], factor[column]);
                factor[row][column] = row == column ? Math.Sqrt(rest) : rest / factor[column][column];
            }
        }

        return factor;
    }

    private double Correlation(int row, int column) => oval.Correlations?[row][column] ?? (row == column ? 1 : 0);

    private double Square(double[] row)
    {
        double[] whitened = new double[row.Length];
        for (int column = 0; column < row.Length; column++)
        {
            double standard = (row[column] - oval.Mean[column]) / oval.Deviations[column];
            whitened[column] = (standard - Points.Dot(factor[column], whitened)) / factor[column][column];
        }

        return Points.Dot(whitened, whitened);
    }
}
