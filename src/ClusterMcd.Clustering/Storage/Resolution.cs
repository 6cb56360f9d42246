using ClusterMcd.Clustering.Sampling;

namespace ClusterMcd.Clustering.Storage;

/// <summary>
/// Finds how coarse each column's values are. Between two tied values there are no rows, and in a cluster that has only one of them
/// the likelihood is infinite. So shapes would follow categories and counts, unless every row counted as blurred by a step.
/// </summary>
internal static class Resolution
{
    private const int MostRows = 1000;

    /// <summary>
    /// Returns the variance of the blur for a step. The blur reaches one step each way, and falls off evenly. At that width,
    /// splitting an oval by a category that is unrelated to all else gains about nothing.
    /// </summary>
    public static double VarianceAt(double step) => step * step / 6;

    /// <summary>Returns the step between the values of each column, from a sample of the rows.</summary>
    public static double[] StepsOf(RowStore rows)
    {
        int[] sample = RowSample.Uniform(rows.Count, MostRows, _ => true);
        double[][] columns = [.. Enumerable.Range(0, rows.Columns).Select(_ => new double[sample.Length])];
        for (int i = 0; i < sample.Length; i++)
        {
            ReadOnlySpan<double> row = rows[sample[i]];
            for (int column = 0; column < row.Length; column++)
                columns[column][i] = row[column];
        }

        return Array.ConvertAll(columns, StepOf);
    }

    /// <summary>Returns a dense copy of the rows in which each is moved at random by the blur.</summary>
    public static RowStore Blurred(RowStore rows, int seed)
    {
        double[] steps = StepsOf(rows);
        double[] values = rows.ToArray();
        var random = new SeededRandom((ulong)seed);
        for (int i = 0; i < values.Length; i++)
            values[i] += steps[i % steps.Length] * (random.NextDouble() - random.NextDouble());
        return new DoubleRows(values, rows.Columns);
    }

    /// <summary>
    /// Returns the median over the rows of the step from their value to the next, which is 0 for a value that no other row has. It
    /// sorts the values.
    /// </summary>
    public static double StepOf(double[] values)
    {
        Array.Sort(values);
        double[] steps = new double[values.Length];
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            while (end < values.Length && values[end] == values[first])
                end++;
            steps.AsSpan(first..end).Fill(end - first > 1 ? StepFrom(values, first, end) : 0);
        }

        Array.Sort(steps);
        return steps[steps.Length / 2];
    }

    /// <summary>
    /// Returns how far from a run of equal values one must go to meet a quarter as many other rows, or half of all others. So a
    /// few odd values between two common ones, such as imputed means, do not shorten the step.
    /// </summary>
    private static double StepFrom(double[] sorted, int first, int end)
    {
        int others = sorted.Length - (end - first);
        int wanted = Math.Min((end - first + 3) / 4, (others + 1) / 2);
        int below = first - 1;
        int above = end;
        double step = 0;
        for (int met = 0; met < wanted; met++)
        {
            double down = below >= 0 ? sorted[first] - sorted[below] : double.PositiveInfinity;
            double up = above < sorted.Length ? sorted[above] - sorted[first] : double.PositiveInfinity;
            step = Math.Min(down, up);
            if (down < up)
                below--;
            else
                above++;
        }

        return step;
    }
}
