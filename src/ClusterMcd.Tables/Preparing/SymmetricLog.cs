namespace ClusterMcd.Tables.Preparing;

/// <summary>
/// A logarithmic scale that takes any number: 1 + ln(x / threshold) from the threshold on, x / threshold below it, and the mirror
/// image for negative x. The pieces meet with the same slope, and 0 stays 0.
/// </summary>
public static class SymmetricLog
{
    /// <summary>Where a column has zeros or negative values, this share of its other values lies in the straight piece.</summary>
    private const double StraightShare = 0.1;

    /// <summary>Keeps the ratio of any value to the threshold finite.</summary>
    private const double LeastThreshold = 1 / Limits.Magnitude;

    public static double Of(double value, double threshold)
    {
        double ratio = Math.Abs(value) / threshold;
        return Math.CopySign(ratio > 1 ? 1 + Math.Log(ratio) : ratio, value);
    }

    public static double Inverse(double logged, double threshold)
    {
        double size = Math.Abs(logged);
        return Math.CopySign(Math.Min(threshold * (size > 1 ? Math.Exp(size - 1) : size), Limits.Magnitude), logged);
    }

    /// <summary>
    /// Returns a column's threshold. For positive values it is the smallest, so that the scale is a true logarithm. Beside zeros, one
    /// tiny value would then set them far apart from all others.
    /// </summary>
    public static double ThresholdFor(Distribution column)
    {
        if (column.Values is [> 0 and double smallest, ..])
            return Math.Max(smallest, LeastThreshold);
        Distribution sizes = column.Map(value => value == 0 ? double.NaN : Math.Abs(value));
        return sizes.Values.Length == 0 ? 1 : Math.Max(sizes.Quantile(StraightShare), LeastThreshold);
    }
}
