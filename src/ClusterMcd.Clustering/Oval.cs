namespace ClusterMcd.Clustering;

/// <summary>One cluster of an oval model: a normal distribution in the units of the rows, and its prior probability.</summary>
public sealed class Oval
{
    /// <summary>Makes an oval from known values, which are copied.</summary>
    /// <param name="mean">The center.</param>
    /// <param name="deviations">The standard deviation in each column.</param>
    /// <param name="correlations">The matrix of the columns' correlations, or null if they have none.</param>
    /// <param name="prior">From 0 to 1. At 0 the oval takes no rows.</param>
    public Oval(
        IReadOnlyList<double> mean,
        IReadOnlyList<double> deviations,
        IReadOnlyList<IReadOnlyList<double>>? correlations,
        double prior
    )
    {
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(deviations);
        Require.Finite([.. mean], nameof(mean));
        Require.Length(deviations.Count, mean.Count, nameof(deviations));
        foreach (double deviation in deviations)
            Require.That(deviation is >= 1e-300 and <= 1e300, "A deviation", deviation, "a positive number");
        Require.That(prior is >= 0 and <= 1, nameof(prior), prior, "from 0 to 1");
        Mean = [.. mean];
        Deviations = [.. deviations];
        Correlations = correlations is null ? null : Checked(correlations, mean.Count);
        Prior = prior;
    }

    /// <summary>The center.</summary>
    public IReadOnlyList<double> Mean { get; }

    /// <summary>The standard deviation in each column.</summary>
    public IReadOnlyList<double> Deviations { get; }

    /// <summary>The correlation of each column with each. It is null for an oval that lies along the axes.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Correlations { get; }

    /// <summary>The probability of the cluster before a row is seen. It is close to the cluster's share of the weight.</summary>
    public double Prior { get; }

    private static IReadOnlyList<double>[] Checked(IReadOnlyList<IReadOnlyList<double>> correlations, int columns)
    {
        Require.Length(correlations.Count, columns, nameof(correlations));
        for (int row = 0; row < columns; row++)
        {
            Require.Length(correlations[row].Count, columns, "A row of the correlations");
            Require.That(correlations[row][row] == 1, "A column's correlation with itself", correlations[row][row], "1");
            for (int column = 0; column < row; column++)
            {
                double value = correlations[row][column];
                bool isValid = Math.Abs(value) <= 1 && value == correlations[column][row];
                Require.That(isValid, "A correlation", value, "from -1 to 1, and the same on both sides of the diagonal");
            }
        }

        return [.. correlations.Select(row => (IReadOnlyList<double>)[.. row])];
    }
}
